// The canvas: what it shows, what is selected and what lies under a point.
// It fires "change" after each painting, and "select" when the selected bar changes.

import { WEEK } from "../clock.js";
import { Filter } from "./filter.js";
import { paintBars } from "./paint-bars.js";
import { paintAxis, paintBackground, paintLabels, paintNow } from "./paint-frame.js";
import { palette } from "./palette.js";
import { barHeight, buildRows, laneTop } from "./rows.js";
import { AXIS_HEIGHT, Viewport } from "./viewport.js";

const REACH_PIXELS = 3;

export class Chart extends EventTarget {
  viewport = new Viewport();
  view = "machine";
  rows = [];
  selected = null;
  selectedRow = null;
  /** The lots that stay lit, or null for all. */
  chain = null;
  /** Outlines of where work would go: a start, an end and the labels of its rows. */
  ghosts = [];
  /** The resources that the dragged lot may go to. */
  targets = null;
  #frame = null;

  constructor(scroller) {
    super();
    this.scroller = scroller;
    this.canvas = scroller.querySelector("canvas");
    this.context = this.canvas.getContext("2d", { alpha: false });
    scroller.addEventListener("scroll", () => this.repaint());
    new ResizeObserver(() => this.timeline && this.paint()).observe(scroller);
  }

  get selectedActivity() {
    return this.selected === null ? null : this.timeline.tasks.activity[this.selected];
  }

  load(timeline, view, filterValues) {
    this.timeline = timeline;
    this.colours = palette(this.context, timeline.kinds);
    this.selected = this.selectedRow = this.chain = null;
    this.viewport.last = timeline.orders.due.reduce((a, b) => Math.max(a, b), timeline.end + WEEK);
    this.arrange(view, filterValues);
  }

  arrange(view, filterValues) {
    this.view = view;
    this.filter = new Filter(this.timeline, filterValues);
    this.rows = buildRows(this.timeline, view, this.filter);
    this.selectedRow = this.rowOf(this.selected);
    this.#measure();
    this.repaint();
  }

  #measure() {
    const { viewport, scroller, canvas } = this;
    const [width, height, ratio] = [scroller.clientWidth, scroller.clientHeight, devicePixelRatio];
    if (
      canvas.width !== Math.round(width * ratio) ||
      canvas.height !== Math.round(height * ratio)
    ) {
      Object.assign(canvas, {
        width: Math.round(width * ratio),
        height: Math.round(height * ratio),
      });
    }
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    const last = this.rows.at(-1);
    const beyond = last ? AXIS_HEIGHT + last.top + last.height - height : 0;
    canvas.nextElementSibling.style.height = `${Math.max(0, beyond)}px`;
    Object.assign(viewport, { width, height, scroll: scroller.scrollTop });
  }

  repaint() {
    this.#frame ??= requestAnimationFrame(() => this.paint());
  }

  paint() {
    cancelAnimationFrame(this.#frame);
    this.#frame = null;
    this.#measure();
    const { context, viewport } = this;
    const [top, bottom] = [viewport.top(AXIS_HEIGHT), viewport.top(viewport.height)];
    const rows = this.rows.filter((row) => row.top + row.height > top && row.top < bottom);
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.textBaseline = "middle";
    context.fillStyle = "#fff";
    context.fillRect(0, 0, viewport.width + 1, viewport.height + 1);
    paintBackground(this, rows);
    paintBars(this, rows);
    paintLabels(this, rows);
    paintAxis(this);
    paintNow(this);
    this.dispatchEvent(new Event("change"));
  }

  rowAt(y) {
    const top = this.viewport.top(y);
    if (y < AXIS_HEIGHT) return null;
    return this.rows.find((row) => row.top <= top && top < row.top + row.height) ?? null;
  }

  rowOf(bar) {
    return (bar !== null && this.rows.find((row) => row.bars.includes(bar))) || null;
  }

  /** The bar at a point, or the nearest one of a block that spans it. */
  hit(x, y) {
    const { viewport } = this;
    const { start, end } = this.timeline.tasks;
    const row = this.rowAt(y);
    if (!row || x < viewport.left) return null;
    const [time, reach] = [viewport.time(x), REACH_PIXELS * viewport.secondsPerPixel];
    const lane = Math.floor((viewport.top(y) - laneTop(row, 0)) / row.laneHeight);
    const near = (block) => block.start - reach <= time && time <= block.end + reach;
    const bars = row.blocks.filter((b) => b.lane === lane && near(b)).flatMap((b) => b.bars);
    const distance = (bar) => Math.max(start[bar] - time, time - end[bar]);
    if (!bars.length) return null;
    return { row, bar: bars.reduce((best, bar) => (distance(bar) < distance(best) ? bar : best)) };
  }

  /** Where a bar is drawn, in the canvas's pixels. */
  box(bar, row = this.rowOf(bar)) {
    const { viewport } = this;
    const { start, end } = this.timeline.tasks;
    const { lane } = row.blocks.find((block) => block.bars.includes(bar));
    const x = viewport.x(start[bar]);
    const y = viewport.y(laneTop(row, lane));
    return { x, y, width: viewport.x(end[bar]) - x, height: barHeight(row) };
  }

  select(bar, row = this.rowOf(bar)) {
    Object.assign(this, { selected: bar, selectedRow: row, chain: null });
    this.dispatchEvent(new Event("select"));
    this.repaint();
  }

  /** Pans and scrolls only if the selected bar is out of view. */
  reveal() {
    if (!this.selectedRow) return;
    this.#measure();
    const { viewport, scroller } = this;
    const { x, y, width, height } = this.box(this.selected, this.selectedRow);
    if (x + width < viewport.left + 10 || x > viewport.width - 30) {
      viewport.show(viewport.time(x) - viewport.span / 4);
    }
    if (y < AXIS_HEIGHT || y + height > viewport.height) {
      scroller.scrollTop += y - viewport.height / 2;
    }
    this.repaint();
  }

  /** Shows all the bars that the filter keeps. */
  fit() {
    const { start, end } = this.timeline.tasks;
    const { active, kept } = this.filter;
    const bars = start.map((_, bar) => bar).filter((bar) => kept[bar]);
    const last = bars.reduce((latest, bar) => Math.max(latest, end[bar]), 0);
    this.viewport.frame(active && bars.length ? start[bars[0]] : 0, last || WEEK);
    this.repaint();
  }
}
