// Draws a Kripke model with the root at the bottom. The server has laid it out.

import type { Model, World } from "../src/goal";
import { element } from "./element";

/** The width of a character and the distance between rows, in pixels. */
const COLUMN = 8;
const ROW = 56;
/** How far a world's box reaches above and below its centre. */
const REACH = 12;

interface Point {
  x: number;
  y: number;
}

function shape(tag: string, attributes: Record<string, number | string>, ...children: (Node | string)[]): SVGElement {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    node.setAttribute(name, String(value));
  }
  node.append(...children);
  return node;
}

export function model({ worlds, width: columns }: Model): HTMLElement {
  const width = columns * COLUMN;
  const height = Math.max(...worlds.map(({ row }) => row)) * ROW + 2 * REACH + 2;
  const centre = ({ row, column }: World): Point => ({ x: column * COLUMN, y: height - row * ROW - REACH - 1 });
  const shapes = worlds.flatMap((world, position) => {
    const { x, y } = centre(world);
    const label = `{${world.atoms.join(", ")}}`;
    const wide = (label.length + 5) * COLUMN;
    const below = worlds.filter((_, other) => other === world.predecessor).map(centre);
    return [
      ...below.map((from) => shape("line", { x1: from.x, y1: from.y - REACH, x2: x, y2: y + REACH })),
      shape("rect", { x: x - wide / 2, y: y - REACH, width: wide, height: 2 * REACH, rx: REACH }),
      shape("text", { x, y }, shape("tspan", {}, `w${String(position)}`), ` ${label}`),
    ];
  });
  return element("div", "model", shape("svg", { width, viewBox: [0, 0, width, height].join(" ") }, ...shapes));
}
