// Draws the benchmark's figures for real projects as the README's chart.
// Usage: npm run bench -- --only=projects --json=FILE [TREE...] && node bench/chart.js FILE > docs/images/speed.svg
import { readFileSync } from "node:fs";
import Handlebars from "handlebars";

const [ROW, TOP, LEFT, LONGEST] = [30, 34, 100, 430];

const projects = JSON.parse(readFileSync(process.argv[2], "utf8")).sort(
  (one, other) => other.theirs.wall - one.theirs.wall,
);
const scale = LONGEST / projects[0].theirs.wall;
const bar = ({ wall }) => ({
  width: Math.ceil(wall * scale),
  end: LEFT + Math.ceil(wall * scale) + 6,
  seconds: wall.toFixed(1),
});
const rows = projects.map(({ name, theirs, ours, ratio }, index) => ({
  name,
  top: TOP + index * ROW,
  theirs: bar(theirs),
  ours: bar(ours),
  ratio: ratio.wall.toFixed(1),
}));
const template = Handlebars.compile(readFileSync(new URL("chart.svg.hbs", import.meta.url), "utf8"));
process.stdout.write(template({ rows, left: LEFT, height: TOP + rows.length * ROW + 6 }));
