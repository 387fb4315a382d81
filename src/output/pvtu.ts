// VTK's parallel format: an index that names the arrays, and a .vtu file for each piece of the mesh.
import type { Result } from "../runtime/result.js";
import { lastInstant } from "./instants.js";
import { collection } from "./pvd.js";
import { pieceName, type FileSeries, type MemberContent } from "./series.js";
import { escapeMarkup } from "./text.js";
import { fieldData, layoutOf, opening, shownArray, vtuChunks, type GridLayout } from "./vtu.js";

/** Each cell is in exactly one piece, so there are no ghosts to mark. */
export interface Pieces {
  layout: GridLayout;
  /** For each instant that was asked for, the file of each piece. */
  files: MemberContent[][];
}

/** For a result without its arrays, whose pieces are elsewhere. */
export type PieceSource = (instants: number[]) => Pieces | Promise<Pieces>;

/** At the end of time, like a .vtu. By default the result is the only piece. */
export async function pvtuFile(result: Result, path: string, source = onePiece(result)): Promise<FileSeries> {
  const instant = lastInstant(result);
  const { layout, files } = await source([instant]);
  return indexed(result, instant, path, layout, files[0]);
}

/** A .pvd that lists a .pvtu for each instant. */
export async function pvtuSeries(result: Result, path: string, source: PieceSource): Promise<FileSeries> {
  const { layout, files } = await source(Array.from({ length: lastInstant(result) + 1 }, (_, instant) => instant));
  const { index, names } = collection(result, path, ".pvtu");
  const members = names.flatMap((name, instant) => {
    const pvtu = indexed(result, instant, name, layout, files[instant]);
    return [...pvtu.members, { name, content: pvtu.index }];
  });
  return { index, members };
}

function onePiece(result: Result): PieceSource {
  return (instants) => ({ layout: layoutOf(result), files: instants.map((instant) => [vtuChunks(result, instant)]) });
}

function indexed(result: Result, instant: number, path: string, layout: GridLayout, pieces: MemberContent[]) {
  const members = pieces.map((content, rank) => ({ name: pieceName(path, rank), content }));
  const declared = (arrays: GridLayout["pointData"]) =>
    arrays.map(({ name, type }) => `<PDataArray type="${type}" Name="${escapeMarkup(name)}"/>\n`).join("");
  const index = [
    opening("PUnstructuredGrid"),
    '<PUnstructuredGrid GhostLevel="0">\n',
    fieldData(result, instant),
    `<PPointData ${shownArray(result)}>\n${declared(layout.pointData)}</PPointData>\n`,
    `<PCellData>\n${declared(layout.cellData)}</PCellData>\n`,
    '<PPoints>\n<PDataArray type="Float64" Name="Points" NumberOfComponents="3"/>\n</PPoints>\n',
    ...members.map(({ name }) => `<Piece Source="${escapeMarkup(name)}"/>\n`),
    "</PUnstructuredGrid>\n</VTKFile>\n",
  ].join("");
  return { index, members };
}
