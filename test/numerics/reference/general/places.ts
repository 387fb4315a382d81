// The places at which formulas are taken: quadrature points, nodes and given points.
import type { Part, Point } from "../../support/model.js";
import { forEachPoint, gradientsOf, inner, type Geometry, type Simplex } from "../simplices.js";

export interface Place {
  point: Point;
  /** The nodes whose shape functions are not zero here, with their values and, in a cell, their gradients. */
  nodes: number[];
  shapes: number[];
  gradients?: Point[];
  weight: number;
  /** Whether a field control on this part can be other than zero here. */
  within(part: Part): boolean;
}

export class Places {
  constructor(readonly geometry: Geometry) {}

  quadrature(part: Part): Place[] {
    const places: Place[] = [];
    for (const simplex of this.members(part)) {
      const place = this.placeIn(simplex, part.of);
      forEachPoint(simplex, (point, weight, shapes) => places.push({ ...place, point, weight, shapes }));
    }
    return places;
  }

  nodes(part: Part): Place[] {
    const nodes = new Set(this.members(part).flatMap((simplex) => simplex.nodes));
    const { points } = this.geometry;
    return [...nodes].map((node) => ({
      point: points[node],
      nodes: [node],
      shapes: [1],
      weight: 1,
      within: () => true,
    }));
  }

  at(point: Point): Place {
    for (const cell of this.geometry.cells) {
      const offset = point.map((s, axis) => s - cell.centroid[axis]);
      const shapes = gradientsOf(cell).map((gradient) => 1 / cell.nodes.length + inner(gradient, offset));
      if (shapes.every((shape) => shape > -1e-12)) return { ...this.placeIn(cell, "cells"), point, shapes, weight: 1 };
    }
    throw new Error(`The point ${point.join(", ")} is outside the mesh`);
  }

  private members(part: Part): Simplex[] {
    return this.geometry[part.of].filter(({ centroid }) => part.contains(centroid));
  }

  private placeIn(simplex: Simplex, of: Part["of"]) {
    const { nodes } = simplex;
    const cell = of === "cells" ? simplex : this.geometry.cells.find((c) => nodes.every((n) => c.nodes.includes(n)))!;
    return {
      nodes,
      gradients: of === "cells" ? gradientsOf(simplex) : undefined,
      within: (part: Part) =>
        part.of === "cells" ? part.contains(cell.centroid) : of === "facets" && part.contains(simplex.centroid),
    };
  }
}
