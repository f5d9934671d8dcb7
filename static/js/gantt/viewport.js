// The part of the chart that is on screen, and the sums between pixels and time.

import { DAY, HOUR } from "../clock.js";

export const AXIS_HEIGHT = 44;
const SHORTEST_SPAN = HOUR / 4;

export class Viewport {
  start = 0;
  span = DAY;
  scroll = 0;
  width = 0;
  height = 0;
  /** The times that panning may reach. */
  first = 0;
  last = DAY;

  /** The width of the rows' labels. */
  get left() {
    return this.width < 800 ? 130 : 170;
  }

  get end() {
    return this.start + this.span;
  }

  get secondsPerPixel() {
    return this.span / Math.max(1, this.width - this.left);
  }

  x(time) {
    return this.left + (time - this.start) / this.secondsPerPixel;
  }

  time(x) {
    return this.start + (x - this.left) * this.secondsPerPixel;
  }

  y(top) {
    return AXIS_HEIGHT + top - this.scroll;
  }

  top(y) {
    return y - AXIS_HEIGHT + this.scroll;
  }

  show(start, span = this.span) {
    this.span = this.#allowed(span);
    const slack = this.span / 2;
    this.start = Math.max(this.first - slack, Math.min(this.last - slack, start));
  }

  /** With a margin on both sides. */
  frame(start, end) {
    const span = Math.max(end - start, HOUR);
    this.show(start - span * 0.02, span * 1.04);
  }

  /** The time at `x` stays where it is. */
  zoom(factor, x = (this.left + this.width) / 2) {
    const anchor = this.time(x);
    const span = this.#allowed(this.span * factor);
    this.show(anchor - ((anchor - this.start) * span) / this.span, span);
  }

  #allowed(span) {
    return Math.max(SHORTEST_SPAN, Math.min(span, 2 * (this.last - this.first)));
  }
}
