// Messages about files of measured data.
import { closest, listed } from "../suggest.js";
import type { Messages } from "./entry.js";

interface InFile {
  name: string;
}

interface InRow extends InFile {
  row: number;
}

interface InCell extends InRow {
  column: string;
}

/** The ranges of the coordinates. */
interface BesideDomain extends InFile {
  samples: string;
  domain: string;
}

const PLAIN_NUMBERS = "save numbers with one kind of decimal mark and no thousands separator";
const LISTED_ROWS = 5;

export const sampleMessages = {
  "samples-not-csv": {
    about: "A sample file cannot be read as CSV.",
    text: ({ name, detail }: InFile & { detail: string }) => ({
      message: `${name} cannot be read as CSV: ${detail}`,
      hint: "save it from the spreadsheet as CSV",
    }),
  },
  "samples-no-coordinates": {
    about: "A sample file has no header row that names the coordinates.",
    text: ({ name, dimension, found }: InFile & { dimension: number; found: string[] }) => ({
      message: `${name} has no header row with the ${dimension === 1 ? "coordinate" : `${dimension} coordinates`}${found.length > 0 ? `; the likeliest row has ${listed(found)}` : ""}`,
      hint: [
        'head the column x or x1; or pick it with coordinates = ["depth"], or by number with coordinates = [1]',
        'head the columns x and y, or x1 and x2; or pick them with coordinates = ["r", "z"], or by number with coordinates = [1, 2]',
        'head the columns x, y and z, or x1, x2 and x3; or pick them with coordinates = ["a", "b", "c"], or by number with coordinates = [1, 2, 3]',
      ][dimension - 1],
    }),
  },
  "samples-unknown-column": {
    about: "A sample file has no column of the given name.",
    text: ({ name, column, columns }: InFile & { column: string | number; columns: string[] }) => {
      if (typeof column === "number")
        return {
          message: `${name} has no column ${column}; it has ${columns.length}`,
          hint: "columns are counted from 1",
        };
      const meant = closest(column, columns);
      return {
        message: `${name} has no column "${column}"; it has ${listed(columns.map((other) => `"${other}"`))}`,
        hint: meant === undefined ? undefined : `did you mean "${meant}"?`,
      };
    },
  },
  "samples-ambiguous-column": {
    about: "Several columns of a sample file could be the one that is meant.",
    text: ({ name, row, column, columns }: InCell & { columns: string[] }) => ({
      message: `${name}, row ${row}: "${column}" could mean ${listed(columns, "or")}`,
      hint: "give the whole heading or the column's number, in coordinates = […] for a coordinate; or remove all but one",
    }),
  },
  "samples-empty-cell": {
    about: "A row of a sample file has a value, but lacks a coordinate.",
    text: ({ name, row, column }: InCell) => ({
      message: `${name}, row ${row}: the cell in column "${column}" is empty`,
      hint: "fill it in, or delete the row",
    }),
  },
  "samples-bad-number": {
    about: "A cell of a sample file is not a finite number.",
    text: ({ name, row, column, cell }: InCell & { cell: string }) => ({
      message: `${name}, row ${row}: ${cell} in column "${column}" is not a finite number`,
      hint: "write a plain number with no unit, or delete the row",
    }),
  },
  "samples-ambiguous-number": {
    about: "A point or a comma in a sample file could mark decimals or thousands.",
    text: ({ name, row, column, cell, detail }: InCell & { cell: string; detail: string }) => ({
      message: `${name}, row ${row}: ${cell} in column "${column}" is ambiguous: ${detail}`,
      hint: PLAIN_NUMBERS,
    }),
  },
  "samples-extra-cells": {
    about: "A row of a sample file has more numbers than the header has columns.",
    text: ({ name, row, columns }: InRow & { columns: number }) => ({
      message: `${name}, row ${row}: there are more numbers than the header's ${columns} columns`,
      hint: "give each column a heading; with decimal commas, separate the columns by semicolons",
    }),
  },
  "samples-wide-header": {
    about:
      "The header of a sample file has more headings than its rows have cells. It is a notice where the last columns are likely to be just empty.",
    text: ({
      name,
      row,
      headings,
      cells,
      isSpaced,
    }: InRow & { headings: number; cells: number; isSpaced: boolean }) => ({
      message: `${name}, row ${row}: the header has ${headings} ${isSpaced ? "words" : "headings"}, but the rows have ${cells} cells, so a heading may stand over the wrong column`,
      hint: `put quotation marks round a heading that holds ${isSpaced ? "a space" : "the separator"}, and remove the heading of an empty column; or give the value and the coordinates = […] by column number`,
    }),
  },
  "samples-short-row": {
    about: "A row of a sample file that is separated by spaces has fewer cells than the others.",
    text: ({ name, row, cells, columns }: InRow & { cells: number; columns: number }) => ({
      message: `${name}, row ${row}: there are ${cells} cells where other rows have ${columns}, and nothing shows which is left out`,
      hint: "write NaN for a missing number, or delete the row",
    }),
  },
  "samples-repeated-point": {
    about: "A sample file gives two values at one point, which differ by more than rounding.",
    text: ({ name, row, other, at, depth }: InRow & { other: number; at: string; depth: string | undefined }) => ({
      message: `${name}, row ${row}: the point ${at} already has a different value, in row ${other}`,
      hint:
        depth === undefined
          ? "keep one row a point, with the mean if these are repeated measurements; in a problem in time, head the column of times t"
          : `the domain has fewer dimensions, but column "${depth}" varies too: keep one layer of the points, or pick their own columns with coordinates = […]`,
    }),
  },
  "samples-too-few": {
    about: "A sample file has too few rows with a value.",
    text: ({ name, detail }: InFile & { detail: string }) => ({
      message: `${name} ${detail}`,
      hint: "interpolation needs values at two points at least",
    }),
  },
  "samples-not-a-grid": {
    about:
      "Samples in 3D fill no grid, and lie so densely along skew lines or curves that they cannot be triangulated.",
    text: ({ name }: InFile) => ({
      message: `the points of ${name} fill no grid, and lie so densely along lines or curves that they would need too many tetrahedra`,
      hint: "keep a few hundred points of each line, or read each straight line from a file of its own",
    }),
  },
  "samples-no-value": {
    severity: "notice",
    about: "Rows of a sample file have no value, and are left out.",
    text: ({ name, rows, headings }: InFile & { rows: number[]; headings: string[] }) => {
      const [has, is, row] = rows.length > 1 ? ["rows have", "are", "rows"] : ["row has", "is", "row"];
      const more = rows.length > LISTED_ROWS ? [`${rows.length - LISTED_ROWS} more`] : [];
      const columns = listed(
        headings.map((heading) => `"${heading}"`),
        "or",
      );
      return {
        message: `${name}: ${rows.length} ${has} no value in column ${columns}, and ${is} left out: ${row} ${listed([...rows.slice(0, LISTED_ROWS).map(String), ...more])}`,
      };
    },
  },
  "samples-not-in-plane": {
    severity: "notice",
    about: "The domain is in 1D or 2D, but the next coordinate of the samples varies.",
    text: ({
      name,
      depth,
      low,
      high,
      used,
    }: InFile & { depth: string; low: string; high: string; used: string[] }) => ({
      message: `the domain is in ${used.length}D, but column "${depth}" of ${name} varies from ${low} to ${high}; it is ignored, which flattens the points into one ${used.length === 1 ? "line" : "plane"}`,
      hint: `${used.length === 1 ? "keep one line of the points, or pick its column" : "keep one layer of the points, or pick their plane's two columns"}; if flattening is meant, write coordinates = ["${used.join('", "')}"]`,
    }),
  },
  "samples-wrong-scale": {
    severity: "notice",
    about: "The samples span far more than the domain, or far less, as when their units differ.",
    text: ({ name, samples, domain, ratio, scale }: BesideDomain & { ratio: number; scale: number }) => {
      const times = Number(Math.max(ratio, 1 / ratio).toPrecision(2));
      return {
        message: `the points of ${name} span ${ratio > 1 ? `${times} times` : `1/${times} of`} the domain: they fill ${samples}, and it fills ${domain}`,
        hint:
          scale === 1
            ? "if the file is in the domain's units, leave scale out"
            : `if their units differ, convert the file's coordinates, as in samples(…, scale = ${scale})`,
      };
    },
  },
  "samples-beside-domain": {
    severity: "notice",
    about: "All the samples lie outside the domain.",
    text: ({ name, samples, domain }: BesideDomain) => ({
      message: `the points of ${name} lie beside the domain: they fill ${samples}, and it fills ${domain}`,
      hint: "give both the same origin; samples(…, coordinates = […]) picks and orders the axes, and scale = … converts their unit",
    }),
  },
  "samples-summary-row": {
    severity: "notice",
    about: "A row of a sample file is labelled as a total or a mean, and is left out.",
    text: ({ name, rows }: InFile & { rows: string[] }) => ({
      message: `${name}, ${rows.length > 1 ? "rows" : "row"} ${listed(rows)}: a total or a mean is no sample, and is left out`,
    }),
  },
  "samples-too-large": {
    about: "A sample file is larger than can be read.",
    text: ({ name, limit }: InFile & { limit: string }) => ({
      message: `${name} is larger than the limit of ${limit}`,
      hint: "thin the data out: more samples than mesh nodes add nothing",
    }),
  },
} satisfies Messages;
