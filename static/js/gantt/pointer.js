// Mouse and touch: hover, click, pan, zoom, and the drag that moves a lot.

import { hideTooltip, showBar, showText } from "./tooltip.js";

const DRAG_THRESHOLD = 5;

export class Pointer {
  #points = new Map();
  #press = null;

  constructor(chart, editor) {
    this.chart = chart;
    this.editor = editor;
    const listen = (type, handler) => chart.canvas.addEventListener(type, handler.bind(this));
    listen("pointerdown", this.#down);
    listen("pointermove", this.#move);
    listen("pointerup", this.#up);
    listen("pointercancel", this.#abandon);
    listen("pointerleave", hideTooltip);
    chart.canvas.addEventListener("wheel", this.#wheel.bind(this), { passive: false });
  }

  #down(event) {
    if (event.button) return;
    const { chart } = this;
    const point = { x: event.offsetX, y: event.offsetY };
    chart.canvas.setPointerCapture(event.pointerId);
    this.#points.set(event.pointerId, point);
    hideTooltip();
    if (this.#points.size > 1) {
      this.#press = null;
      return;
    }
    const hit = chart.hit(point.x, point.y);
    const activity = chart.timeline.tasks.activity[hit?.bar];
    // A finger lands on bars all the time while panning, so it moves only the selected lot.
    const meant = event.pointerType !== "touch" || activity === chart.selectedActivity;
    const grabs = hit && meant && this.editor.editable;
    this.#press = { ...point, time: chart.viewport.time(point.x), hit, grabs, moved: false };
  }

  #move(event) {
    const point = { x: event.offsetX, y: event.offsetY };
    const before = this.#points.get(event.pointerId);
    if (!before) return this.#hover(event, point);
    const press = this.#press;
    if (press && !press.moved) {
      if (Math.hypot(point.x - press.x, point.y - press.y) < DRAG_THRESHOLD) return;
      press.moved = true;
      if (press.grabs) this.editor.grab(press.hit);
    }
    this.#points.set(event.pointerId, point);
    if (this.#points.size > 1) this.#pinch(before, point);
    else if (press?.grabs) this.#drag(event, point, press);
    else this.#pan(before, point);
    this.chart.repaint();
  }

  #pan(before, point) {
    const { viewport, scroller } = this.chart;
    viewport.show(viewport.start - (point.x - before.x) * viewport.secondsPerPixel);
    scroller.scrollTop -= point.y - before.y;
  }

  #pinch(before, point) {
    const other = [...this.#points.values()].find((each) => each !== point);
    const apart = ({ x }) => Math.max(20, Math.abs(x - other.x));
    this.chart.viewport.zoom(apart(before) / apart(point), other.x);
  }

  #drag(event, point, press) {
    const { viewport, scroller } = this.chart;
    const beyond = (value, least, most) => value - Math.max(least, Math.min(most, value));
    const sideways = beyond(point.x, viewport.left, viewport.width - 10);
    viewport.show(viewport.start + (sideways * viewport.secondsPerPixel) / 2);
    scroller.scrollTop += beyond(point.y, viewport.y(viewport.scroll), viewport.height - 10) / 2;
    const text = this.editor.drag(viewport.time(point.x) - press.time, this.chart.rowAt(point.y));
    if (text) showText(event, text);
  }

  #hover(event, { x, y }) {
    const { chart } = this;
    const hit = chart.hit(x, y);
    const row = x < chart.viewport.left && chart.rowAt(y);
    chart.canvas.style.cursor = hit ? "pointer" : "grab";
    if (hit) showBar(event, chart.timeline, hit.bar);
    else if (row) showText(event, [row.label, row.note].filter(Boolean).join(" · "));
    else hideTooltip();
  }

  #up(event) {
    const press = this.#press;
    this.#points.delete(event.pointerId);
    this.#press = null;
    hideTooltip();
    if (press && !press.moved) this.chart.select(press.hit?.bar ?? null, press.hit?.row);
    else if (press?.grabs) this.editor.drop();
  }

  #abandon(event) {
    this.#points.delete(event.pointerId);
    if (this.#press?.moved && this.#press.grabs) this.editor.cancel();
    this.#press = null;
  }

  /** The plain wheel is left to scroll the rows. */
  #wheel(event) {
    const { viewport } = this.chart;
    const sideways = Math.abs(event.deltaX) > Math.abs(event.deltaY);
    hideTooltip();
    if (event.ctrlKey || event.metaKey) {
      viewport.zoom(Math.exp(Math.max(-40, Math.min(40, event.deltaY)) / 150), event.offsetX);
    } else if (sideways || event.shiftKey) {
      const pixels = sideways ? event.deltaX : event.deltaY;
      viewport.show(viewport.start + pixels * viewport.secondsPerPixel);
    } else {
      return;
    }
    event.preventDefault();
    this.chart.repaint();
  }
}
