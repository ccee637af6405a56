// Draws the maps of atlas.py on canvases: drag to pan, scroll to zoom, point to read.
"use strict";

const network = JSON.parse(document.querySelector("script.network").textContent);
const REACH = 9; // Pixels within which the pointer finds a link or a zone.
const QUIET = "#c8ccd2";

function distanceToSegment(x, y, [x1, y1], [x2, y2]) {
  const dx = x2 - x1, dy = y2 - y1;
  const share = Math.max(0, Math.min(1, ((x - x1) * dx + (y - y1) * dy) / (dx * dx + dy * dy || 1)));
  return Math.hypot(x - x1 - share * dx, y - y1 - share * dy);
}

class NetworkMap {
  constructor(figure) {
    this.canvas = figure.querySelector("canvas");
    this.tip = figure.querySelector(".tip");
    this.sheets = [...figure.querySelectorAll(".sheet")];
    const choices = [...figure.querySelectorAll("select")];
    const chosen = () => choices.reduce((sheet, each) => sheet * each.length + each.selectedIndex, 0);
    this.choose(chosen());
    choices.forEach((each) => { each.onchange = () => { this.choose(chosen()); this.redraw(); }; });
    this.listen(figure);
    this.show(this.view.window);
    new ResizeObserver(() => this.show(this.view.window)).observe(this.canvas);
  }

  // There is a sheet for each alpha and period. The map stays put, so that they can be compared.
  choose(chosen) {
    this.sheets.forEach((sheet, index) => { sheet.hidden = index !== chosen; });
    this.view = JSON.parse(this.sheets[chosen].querySelector("script.view").textContent);
    this.byZone = this.view.zones.length > 0;
    this.members = this.view.styles.map(() => []);
    this.view.styleOf.forEach((style, item) => this.members[style].push(item));
  }

  listen(figure) {
    const canvas = this.canvas;
    const zoomMiddle = (factor) => () => this.zoom(factor, this.width / 2, this.height / 2);
    figure.querySelector(".in").onclick = zoomMiddle(2);
    figure.querySelector(".out").onclick = zoomMiddle(0.5);
    figure.querySelector(".all").onclick = () => this.show([0, 0, ...network.size]);
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(event.deltaY < 0 ? 1.25 : 0.8, event.offsetX, event.offsetY);
    }, { passive: false });
    canvas.ondblclick = (event) => this.zoom(2, event.offsetX, event.offsetY);
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.grip = [event.offsetX - this.left, event.offsetY - this.bottom];
      this.point(event.offsetX, event.offsetY);
    };
    canvas.onpointerup = canvas.onpointercancel = () => { this.grip = null; };
    canvas.onpointerleave = () => { this.tip.hidden = true; };
    canvas.onpointermove = (event) => {
      if (!this.grip) return this.point(event.offsetX, event.offsetY);
      [this.left, this.bottom] = [event.offsetX - this.grip[0], event.offsetY - this.grip[1]];
      this.redraw();
    };
  }

  show([x1, y1, x2, y2]) {
    [this.width, this.height] = [this.canvas.clientWidth, this.canvas.clientHeight];
    const fit = (across, up) => 0.92 * Math.min(this.width / (across || 1), this.height / (up || 1));
    [this.scale, this.fullScale] = [fit(x2 - x1, y2 - y1), fit(...network.size)];
    this.left = (this.width - this.scale * (x1 + x2)) / 2;
    this.bottom = (this.height + this.scale * (y1 + y2)) / 2;
    this.redraw();
  }

  zoom(wanted, x, y) {
    const factor = Math.max(0.5, Math.min(2000, wanted * this.scale / this.fullScale)) * this.fullScale / this.scale;
    this.scale *= factor;
    this.left = x + factor * (this.left - x);
    this.bottom = y + factor * (this.bottom - y);
    this.redraw();
  }

  place(x, y) { return [this.left + this.scale * x, this.bottom - this.scale * y]; }

  widthOf(style) {
    const growth = Math.min(Math.max(1, 2 / network.boldness), (this.scale / this.fullScale) ** 0.3);
    return 1.2 * network.boldness * growth * this.view.styles[style][1];
  }

  // A link's points on the screen, moved to its right so that it does not hide the way back.
  course(link) {
    const line = network.lines[link], points = [];
    const aside = this.byZone ? 0 : this.widthOf(this.view.styleOf[link]) / 2 + 0.6;
    const dx = line.at(-2) - line[0], dy = line.at(-1) - line[1];
    const step = aside / (Math.hypot(dx, dy) || 1);
    for (let at = 0; at < line.length; at += 2) {
      const [x, y] = this.place(line[at], line[at + 1]);
      points.push([x + step * dy, y + step * dx]);
    }
    return points;
  }

  redraw() {
    this.tip.hidden = true;
    this.canvas.dataset.zoom = (this.scale / this.fullScale).toPrecision(3);
    this.frame ||= requestAnimationFrame(() => { this.frame = 0; this.draw(); });
  }

  draw() {
    const density = window.devicePixelRatio || 1;
    [this.canvas.width, this.canvas.height] = [density * this.width, density * this.height];
    const pen = this.canvas.getContext("2d");
    pen.scale(density, density);
    pen.lineCap = pen.lineJoin = "round";
    if (this.byZone) this.drawLinks(pen, network.lines.keys(), QUIET, 0.7);
    this.view.styles.forEach(([colour], style) => {
      if (this.byZone) this.drawZones(pen, this.members[style], colour, 2 + this.widthOf(style));
      else this.drawLinks(pen, this.members[style], colour, this.widthOf(style));
    });
    this.view.tolled.forEach((link) => this.drawTollMark(pen, this.course(link)));
    this.canvas.dataset.labels = this.byZone ? 0 : this.drawLabels(pen);
  }

  // Each id stands to the right of its link, a third of the way along, where there is room.
  // Returns their count.
  drawLabels(pen) {
    const labels = [];
    for (const link of network.lines.keys()) {
      const points = this.course(link), along = (points.length - 1) / 3, at = Math.floor(along);
      if (points.length < 2) continue;
      const [x1, y1] = points[at], dx = points[at + 1][0] - x1, dy = points[at + 1][1] - y1;
      const x = x1 + (along - at) * dx, y = y1 + (along - at) * dy, length = Math.hypot(dx, dy) || 1;
      if (x < 0 || y < 0 || x > this.width || y > this.height) continue;
      if (labels.push([link, x, y, -dy / length, dx / length]) > network.mostLabels) return 0;
    }
    pen.font = `${labels.length > network.mostLabels / 3 ? 10 : 13}px system-ui, sans-serif`;
    [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = ["#1d2430", "white", 3];
    const taken = [];
    for (const [link, x, y, right, down] of labels) {
      const id = network.names[link][0], text = id.length > 8 ? `${id.slice(0, 7)}…` : id;
      const aside = 2 + this.widthOf(this.view.styleOf[link]) / 2;
      pen.textAlign = right > 0.5 ? "left" : right < -0.5 ? "right" : "center";
      pen.textBaseline = down > 0.5 ? "top" : down < -0.5 ? "bottom" : "middle";
      const across = x + aside * right, along = y + aside * down, size = pen.measureText(text);
      const box = [across - size.actualBoundingBoxLeft, across + size.actualBoundingBoxRight,
        along - size.actualBoundingBoxAscent, along + size.actualBoundingBoxDescent];
      if (taken.some(([x1, x2, y1, y2]) => x1 <= box[1] && box[0] <= x2 && y1 <= box[3] && box[2] <= y2)) continue;
      taken.push(box);
      pen.strokeText(text, across, along);
      pen.fillText(text, across, along);
    }
    return taken.length;
  }

  drawLinks(pen, links, colour, width) {
    [pen.strokeStyle, pen.lineWidth] = [colour, width];
    for (const link of links) {
      pen.beginPath();
      this.course(link).forEach(([x, y]) => pen.lineTo(x, y));
      pen.stroke();
    }
  }

  drawZones(pen, zones, colour, radius) {
    [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = [colour, "white", 1];
    for (const zone of zones) {
      pen.beginPath();
      pen.arc(...this.place(...this.view.zones[zone].slice(1)), radius, 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
    }
  }

  drawTollMark(pen, points) {
    if (points.length === 0) return;
    const [x1, y1] = points[(points.length - 1) >> 1], [x2, y2] = points[points.length >> 1];
    [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = ["black", "white", 1];
    pen.beginPath();
    for (const [dx, dy] of [[6, 0], [0, 6], [-6, 0], [0, -6]]) pen.lineTo((x1 + x2) / 2 + dx, (y1 + y2) / 2 + dy);
    pen.closePath();
    pen.fill();
    pen.stroke();
  }

  distanceTo(item, x, y) {
    if (this.byZone) {
      const middle = this.place(...this.view.zones[item].slice(1));
      return distanceToSegment(x, y, middle, middle);
    }
    const points = this.course(item);
    return Math.min(...points.slice(1).map((end, at) => distanceToSegment(x, y, points[at], end)));
  }

  // Names are users' text, so they are only ever set as text.
  point(x, y) {
    let nearest = -1, least = REACH;
    this.view.styleOf.forEach((_, item) => {
      const distance = this.distanceTo(item, x, y);
      if (distance < least) [nearest, least] = [item, distance];
    });
    this.tip.hidden = nearest < 0;
    if (nearest < 0) return;
    const [name, from, to] = (this.byZone ? this.view.zones : network.names)[nearest];
    const lines = [this.byZone ? `Zone ${name}` : `Link ${name}, from ${from} to ${to}`];
    for (const [label, values] of Object.entries(this.view.values)) {
      if (values[nearest] === null) continue;
      lines.push(`${label}: ${values[nearest].toLocaleString("en", { maximumSignificantDigits: 9 })}`);
    }
    this.tip.textContent = lines.join("\n");
    this.tip.style.left = `${Math.max(0, Math.min(x + 14, this.width - this.tip.offsetWidth))}px`;
    this.tip.style.top = `${Math.min(y + 14, this.height - this.tip.offsetHeight)}px`;
  }
}

document.querySelectorAll("figure.map").forEach((figure) => new NetworkMap(figure));
