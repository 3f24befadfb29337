// Zooms the charts of reports/charts/lanes.py. Without it they keep their first view.
"use strict";

const SIDE = 1000;
const FULL = 65535;
const TICK_HOURS = [1, 2, 3, 6, 12, 24, 48, 120, 240, 480, 720, 1440, 2400, 4800];

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const number = (value) => value.toLocaleString("en", { maximumSignificantDigits: 4 });

function add(parent, tag, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function decode(text) {
  const bytes = atob(text);
  const share = (_, i) => (bytes.charCodeAt(2 * i) + 256 * bytes.charCodeAt(2 * i + 1)) / FULL;
  return Float32Array.from({ length: bytes.length / 2 }, share);
}

class Lanes {
  constructor(figure) {
    this.figure = figure;
    this.stack = figure.querySelector(".stack");
    this.step = Number(figure.dataset.step);
    this.hours = Number(figure.dataset.hours);
    this.cursor = add(this.stack, "div", { className: "cursor", hidden: true });
    [this.from, this.span] = [0, Number(figure.dataset.span)];
    this.addTools();
    this.stack.addEventListener("pointerdown", (event) => this.press(event));
    this.stack.addEventListener("pointermove", (event) => this.move(event));
    this.stack.addEventListener("pointerup", (event) => this.release(event));
    this.stack.addEventListener("pointercancel", () => this.leave());
    this.stack.addEventListener("pointerleave", () => this.leave());
    this.stack.addEventListener("dblclick", () => this.show(0, Number(figure.dataset.span)));
  }

  get lanes() {
    return (this.decoded ??= [...this.figure.querySelectorAll(".lane")].map((lane) => ({
      values: decode(lane.dataset.values),
      path: lane.querySelector("path"),
      output: lane.querySelector("output"),
    })));
  }

  addTools() {
    const tools = add(this.figure.querySelector(".head"), "div", { className: "tools" });
    this.hint = add(tools, "output", { value: "Drag to zoom" });
    const button = (textContent, title, shift, factor) => {
      const onclick = () => this.show(this.from + shift * this.span, factor * this.span);
      return add(tools, "button", { textContent, title, ariaLabel: title, onclick });
    };
    this.buttons = [
      button("\u2039", "Earlier", -0.5, 1),
      button("\u203a", "Later", 0.5, 1),
      button("+", "Zoom in", 1 / 3, 1 / 3),
      button("\u2212", "Zoom out", -1, 3),
    ];
    this.enableTools();
  }

  enableTools() {
    const [atStart, atEnd] = [this.from <= 0, this.from + this.span >= this.hours - 1e-6];
    const spent = [atStart, atEnd, this.span <= 4 * this.step, atStart && atEnd];
    this.buttons.forEach((button, i) => (button.disabled = spent[i]));
  }

  show(from, span) {
    this.span = clamp(span, 4 * this.step, this.hours);
    this.from = clamp(from, 0, this.hours - this.span);
    for (const lane of this.lanes) lane.path.setAttribute("d", this.outline(lane.values));
    this.drawTicks();
    this.enableTools();
  }

  outline(values) {
    const first = Math.floor(this.from / this.step);
    const last = Math.min(Math.ceil((this.from + this.span) / this.step), values.length - 1);
    const x = (i) => ((SIDE * (i * this.step - this.from)) / this.span).toFixed(1);
    const points = [];
    for (let i = first; i <= last; i++) points.push(x(i), (SIDE * (1 - values[i])).toFixed(1));
    return `M${x(first)} ${SIDE} ${points.join(" ")} ${x(last)} ${SIDE}`;
  }

  drawTicks() {
    const axis = this.figure.querySelector(".x");
    const step = TICK_HOURS.find((hours) => this.span / hours <= 6.5) ?? this.span / 5;
    axis.replaceChildren();
    for (let k = Math.ceil(this.from / step); k * step <= this.from + this.span + 1e-6; k++) {
      const textContent = step < 24 ? `${k * step} h` : `${Math.round((k * step) / 24)} d`;
      const tick = add(axis, "span", { textContent });
      tick.style.left = `${(100 * (k * step - this.from)) / this.span}%`;
    }
  }

  shareAt(event) {
    const box = this.stack.getBoundingClientRect();
    return clamp((event.clientX - box.left) / box.width, 0, 1);
  }

  press(event) {
    if (event.button !== 0) return;
    this.anchor = this.shareAt(event);
    this.stack.setPointerCapture(event.pointerId);
  }

  move(event) {
    const share = this.shareAt(event);
    const anchor = this.anchor ?? share;
    this.cursor.hidden = false;
    this.cursor.style.left = `${100 * Math.min(share, anchor)}%`;
    this.cursor.style.width = `${100 * Math.abs(share - anchor)}%`;
    const index = Math.round((this.from + share * this.span) / this.step);
    const { low, high, unit } = this.figure.dataset;
    this.hint.value = `After ${number(index * this.step)} h`;
    for (const { values, output } of this.lanes) {
      const value = Number(low) + values[index] * (high - low);
      output.value = index < values.length ? `${number(value)} ${unit}` : "";
    }
  }

  release(event) {
    const share = this.shareAt(event);
    const anchor = this.anchor ?? share;
    const width = Math.abs(share - anchor);
    if (width > 0.01) this.show(this.from + Math.min(share, anchor) * this.span, width * this.span);
    this.leave();
  }

  leave() {
    this.anchor = undefined;
    this.cursor.hidden = true;
    this.hint.value = "Drag to zoom";
    for (const lane of this.lanes) lane.output.value = "";
  }
}

for (const figure of document.querySelectorAll(".lanes")) new Lanes(figure);

// Paper cannot be unfolded, and a reader must see what was approximated.
addEventListener("beforeprint", () => {
  for (const fold of document.querySelectorAll("#notes details")) fold.open = true;
});
