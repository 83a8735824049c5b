// Draws one frame: the tree, the array after the update, and below it the array before.

const MARGIN = 48;
const SLOT_HEIGHT = 24;
const MOVES_HEIGHT = 44;
const LEVEL_HEIGHT = 46;
const GAUGE_WIDTH = 260;
/** From the middle of a ✂ to its top. */
const CUT_INSET = 7;
/** About the width of a digit. */
const LETTER = 6.4;

/**
 * @param {Element} parent
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} [text]
 * @returns {SVGElement}
 */
function draw(parent, tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return parent.appendChild(element);
}

/** Where slots lie across the picture. */
class Columns {
  /**
   * @param {Frame} frame
   * @param {number} room the picture's width, past which it scrolls
   */
  constructor(frame, room) {
    const [first, end] = frame.view;
    this.isSparse = frame.labels !== null;
    this.slots = frame.labels ?? Array.from({ length: end - first }, (_, index) => first + index);
    const digits = Math.max(2, ...frame.keys.map(([key]) => String(key).length));
    this.width = Math.max(digits * (LETTER + 1) + 3, Math.min(44, (room - MARGIN - 4) / this.slots.length));
    this.end = MARGIN + this.width * this.slots.length;
  }

  /**
   * The left edge of a slot, or of the first one shown after it.
   * @param {number} slot
   * @returns {number}
   */
  left(slot) {
    const index = this.slots.findIndex((shown) => shown >= slot);
    return index < 0 ? this.end : MARGIN + this.width * index;
  }

  /**
   * The middle of a slot, or the edge beyond which it lies.
   * @param {number} slot
   * @returns {number}
   */
  middle(slot) {
    return this.left(slot) + (this.slots.includes(slot) ? this.width / 2 : 0);
  }
}

/**
 * Writes the first of some texts that fits.
 * @param {Element} svg
 * @param {string[]} texts
 * @param {number} room
 * @param {Record<string, string | number>} attributes
 * @returns {void}
 */
function writeFitting(svg, texts, room, attributes) {
  const text = texts.find((candidate) => candidate.length * LETTER <= room);
  if (text) draw(svg, "text", attributes, text);
}

/**
 * @param {Interval} interval
 * @returns {string[]} its level, budget, keys, slack, δ, round and a note
 */
function describe({ level, budget, keys, slack, delta, phase, round, run, laid_out }) {
  const notes = [laid_out && "★ laid out", run && "a run: its keys are packed"].filter(Boolean);
  const rounds = round ? `${round[0]} of ${round[1]}` : "–";
  return [
    `${level}`,
    `(${budget[0]}, ${budget[1]}]`,
    `${keys}`,
    `${slack}`,
    `${delta} of ${phase}`,
    rounds,
    notes.join("; "),
  ];
}

/**
 * @param {Element} svg
 * @param {Columns} columns
 * @param {Interval} interval
 * @param {number} top
 * @returns {SVGElement} its box
 */
function drawInterval(svg, columns, interval, top) {
  const { slots, slack, delta, phase, round, laid_out } = interval;
  const x = columns.left(slots[0]) + 1.5;
  const width = columns.left(slots[1]) - x - 1.5;
  const box = draw(svg, "rect", {
    class: laid_out ? "interval laid-out" : "interval",
    x,
    y: top,
    width,
    height: 30,
    rx: 3,
  });
  const [level, budget, keys] = describe(interval);
  const progress = `δ ${delta}/${phase}${round ? ` · round ${round[0]}/${round[1]}` : ""}`;
  const whole = `level ${level} · budget ${budget} · ${keys} keys · Δ ${slack} · ${progress}`;
  draw(box, "title", {}, whole);
  const texts = [
    whole,
    `Δ ${slack} · ${progress}`,
    `Δ ${slack} · δ ${delta}/${phase}`,
    `δ ${delta}/${phase}`,
    `δ ${delta}`,
    "",
  ];
  const marked = texts.map((text) => (laid_out ? `★ ${text}`.trim() : text));
  const caption = draw(svg, "g", { class: "caption", "data-start": x, "data-end": x + width });
  writeFitting(caption, marked, width - 2, { class: "start", x: x + 4, y: top + 11 });
  const [gauge, length] = [{ x: x + 3, y: top + 21, height: 5 }, Math.min(width - 6, GAUGE_WIDTH)];
  draw(caption, "rect", { ...gauge, class: "track", width: length });
  draw(caption, "rect", { ...gauge, class: "gauge", width: length * (delta && Math.min(1, delta / phase)) });
  return box;
}

/**
 * @param {Element} svg
 * @param {Columns} columns
 * @param {Interval} interval
 * @param {number} y
 * @returns {void}
 */
function drawEnded(svg, columns, { slots, delta, phase, due }, y) {
  const [x1, x2] = [columns.left(slots[0]) + 2, columns.left(slots[1]) - 2];
  const reached = x1 + (x2 - x1) * Math.min(1, delta / phase);
  draw(svg, "line", { class: "ended", x1, x2: reached, y1: y, y2: y });
  const text = `✂ δ ${delta}/${phase}`;
  const taken = due
    ? 0
    : ([text, "✂ "].find((fit) => fit.length * LETTER + 4 <= x2 - reached) ?? "✂").length * LETTER + 4;
  draw(svg, "line", { class: "old-phase", x1: Math.min(x2, reached + taken), x2, y1: y, y2: y });
  const mark = { class: "start cut", x: reached + 2, y, "data-start": x1, "data-end": x2 };
  if (!due) writeFitting(svg, [text, "✂"], Math.max(taken, LETTER), mark);
}

/**
 * @param {Element} svg
 * @param {Columns} columns
 * @param {Frame} frame
 * @param {number} top
 * @returns {void}
 */
function drawArray(svg, columns, frame, top) {
  const below = top + SLOT_HEIGHT + MOVES_HEIGHT;
  const size = { width: columns.width, height: SLOT_HEIGHT };
  for (const [start, end] of frame.laid_out) {
    const x = columns.left(start);
    draw(svg, "rect", { class: "range", x, y: top - 6, width: columns.left(end) - x, height: 3 });
  }
  const digits = String(columns.slots.at(-1)).length;
  const every = [1, 2, 5, 10, 20].find((step) => step * columns.width >= (digits + 1) * LETTER) ?? 20;
  columns.slots.forEach((slot, index) => {
    const x = MARGIN + index * columns.width;
    for (const y of [top, below]) draw(svg, "rect", { ...size, class: "slot", x, y });
    const number = { class: "faint", x: x + columns.width / 2, y: below + SLOT_HEIGHT + 9 };
    if (columns.isSparse) {
      draw(
        svg,
        "text",
        { ...number, class: "faint start", transform: `rotate(90 ${number.x} ${number.y})` },
        `${slot}`,
      );
    } else if (slot % every === 0) {
      draw(svg, "text", number, `${slot}`);
    }
  });
  for (const [key, before, after] of frame.keys) {
    const isMoved = before !== after;
    /** @type {[number | null, number, string][]} */
    const places = [
      [before, below, "left"],
      [after, top, "written"],
    ];
    for (const [slot, y, kind] of places) {
      if (slot === null || !columns.slots.includes(slot)) continue;
      const x = columns.left(slot);
      const marks = { "data-key": key, "data-slot": slot, "data-row": y === top ? "after" : "before" };
      const box = draw(svg, "rect", { ...size, ...marks, class: isMoved ? `key ${kind}` : "key", x, y });
      draw(
        box,
        "title",
        {},
        `key ${key}: ${isMoved ? `${before ?? "new"} → ${after ?? "deleted"}` : `stays in ${slot}`}`,
      );
      draw(
        svg,
        "text",
        { class: isMoved && y === top ? "light" : "", x: x + columns.width / 2, y: y + SLOT_HEIGHT / 2 },
        `${key}`,
      );
    }
    if (before === null || after === null) {
      const y = before === null ? top + SLOT_HEIGHT + 9 : below - 9;
      draw(svg, "text", { class: "sign", x: columns.middle(frame.spot), y }, before === null ? "+" : "×");
    } else if (isMoved) {
      const ends = { x1: columns.middle(before), y1: below, x2: columns.middle(after), y2: top + SLOT_HEIGHT + 2 };
      draw(svg, "line", { ...ends, class: "move", "marker-end": "url(#arrow)" });
    }
  }
}

/**
 * Names the rows, on a strip that stays in sight while the picture scrolls.
 * @param {Element} svg
 * @param {[string, number][]} rows each name with its height in the picture
 * @returns {void}
 */
function drawEdge(svg, rows) {
  const edge = draw(svg, "g", { class: "edge" });
  draw(edge, "rect", { width: MARGIN - 1, height: "100%" });
  for (const [name, y] of rows) draw(edge, "text", { class: "faint start", x: 0, y }, name);
}

/**
 * @param {Element} element
 * @param {string} attribute
 * @returns {number}
 */
function numberAt(element, attribute) {
  return Number(element.getAttribute(attribute));
}

/**
 * @param {HTMLElement} holder
 * @returns {number[]} the middle of each written key
 */
function writtenPlaces(holder) {
  return [...holder.querySelectorAll(".written")].map((key) => numberAt(key, "x") + numberAt(key, "width") / 2);
}

/**
 * @param {HTMLElement} holder
 * @returns {[number, number]} the written keys that are scrolled out of sight, to the left and to the right
 */
// biome-ignore lint/correctness/noUnusedVariables: controls.js follows this file in the page.
function outOfSight(holder) {
  const places = writtenPlaces(holder).map((x) => x - holder.scrollLeft);
  return [places.filter((x) => x < MARGIN - 1).length, places.filter((x) => x > holder.clientWidth).length];
}

/**
 * Scrolls to all written keys if they fit, and else to as many as fit around the update.
 * @param {HTMLElement} holder
 * @param {number} spot the middle of the update's slot
 * @param {number} scrolled where the last frame was, which is kept if it will do
 * @returns {void}
 */
function scrollToWrites(holder, spot, scrolled) {
  const places = [spot, ...writtenPlaces(holder)];
  const [first, last] = [Math.min(...places) - MARGIN / 2, Math.max(...places) + MARGIN / 2];
  const room = holder.clientWidth - MARGIN;
  const isInSight = scrolled + MARGIN <= first && last <= scrolled + holder.clientWidth;
  const nearSpot = Math.min(Math.max(spot, first + room / 2), last - room / 2);
  const middle = last - first <= room ? (first + last) / 2 : nearSpot;
  holder.scrollLeft = isInSight ? scrolled : Math.round(middle - room / 2 - MARGIN);
}

/**
 * Slides the edge, and each caption along its box, to keep them in sight while the picture scrolls.
 * @param {HTMLElement} holder
 * @returns {void}
 */
function slideCaptions(holder) {
  holder.querySelector(".edge")?.setAttribute("transform", `translate(${holder.scrollLeft})`);
  const left = holder.scrollLeft + MARGIN;
  for (const caption of holder.querySelectorAll("g")) {
    if (!caption.classList.contains("caption")) continue;
    const [start, end] = [Number(caption.dataset.start), Number(caption.dataset.end)];
    const isCut = start < left && left < end;
    const shift = isCut ? Math.min(left - start, end - start - caption.getBBox().width - 8) : 0;
    caption.setAttribute("transform", `translate(${Math.max(0, shift)})`);
  }
  const right = holder.scrollLeft + holder.clientWidth;
  slideCuts(holder, left, right);
}

/**
 * Keeps each ✂ in sight while its interval is. If none is, the highest stays at the edge and points to its interval.
 * @param {HTMLElement} holder
 * @param {number} left
 * @param {number} right
 * @returns {void}
 */
function slideCuts(holder, left, right) {
  const marks = [...holder.querySelectorAll("text")].filter((mark) => mark.classList.contains("cut"));
  const top = holder.scrollTop + CUT_INSET;
  const isAcross = (/** @type {Element} */ mark) =>
    numberAt(mark, "data-start") < right && left < numberAt(mark, "data-end");
  const seen = marks.filter((mark) => isAcross(mark) && numberAt(mark, "y") >= top);
  const pinned = seen.length ? undefined : marks.sort((one, other) => numberAt(one, "y") - numberAt(other, "y"))[0];
  for (const mark of marks) {
    const [x, y] = [numberAt(mark, "x"), numberAt(mark, "y")];
    const text = (mark.textContent ?? "").replace(/^[←↑] | →$/, "");
    const sideways = x < left ? `← ${text}` : `${text} →`;
    const pointing = isAcross(mark) ? `↑ ${text}` : sideways;
    mark.textContent = mark === pinned ? pointing : text;
    const inSight = Math.max(left, Math.min(x, right - mark.getComputedTextLength() - 2));
    const across = mark === pinned || seen.includes(mark) ? inSight - x : 0;
    const down = mark === pinned ? Math.max(0, top - y) : 0;
    mark.setAttribute("transform", `translate(${across} ${down})`);
  }
}

/**
 * Replaces the picture in `holder`, and scrolls to the update. Once it has its height, call `slideCaptions`.
 * @param {HTMLElement} holder
 * @param {Frame} frame
 * @param {Span} levels the lowest of any frame and the one above the highest, so that the array keeps its place
 * @returns {Map<Interval, SVGElement>} the intervals' boxes
 */
// biome-ignore lint/correctness/noUnusedVariables: controls.js follows this file in the page.
function drawFrame(holder, frame, [lowest, above]) {
  const columns = new Columns(frame, holder.clientWidth);
  const topOf = (/** @type {number} */ level) => 14 + (above - 1 - level) * LEVEL_HEIGHT;
  const arrayTop = topOf(lowest - 1);
  const numbers = columns.isSparse ? String(columns.slots.at(-1)).length * LETTER + 14 : 20;
  const scrolled = holder.scrollLeft;
  holder.replaceChildren();
  const svg = draw(holder, "svg", {
    width: columns.end + 2,
    height: arrayTop + 2 * SLOT_HEIGHT + MOVES_HEIGHT + numbers,
  });
  const arrow = draw(svg, "marker", { id: "arrow", markerWidth: 6, markerHeight: 6, refX: 5, refY: 3, orient: "auto" });
  draw(arrow, "path", { d: "M0 0 6 3 0 6z" });
  const boxes = new Map(
    frame.intervals.map((interval) => [interval, drawInterval(svg, columns, interval, topOf(interval.level))]),
  );
  for (const interval of frame.ended) drawEnded(svg, columns, interval, topOf(interval.level) - 7);
  drawArray(svg, columns, frame, arrayTop);
  const beforeTop = arrayTop + SLOT_HEIGHT + MOVES_HEIGHT;
  /** @type {[string, number][]} */
  const rows = [
    ["after", arrayTop + SLOT_HEIGHT / 2],
    ["before", beforeTop + SLOT_HEIGHT / 2],
    [columns.isSparse ? "label" : "slot", beforeTop + SLOT_HEIGHT + 9],
  ];
  for (let level = lowest; level < above; level++) rows.push([`level ${level}`, topOf(level) + 15]);
  drawEdge(svg, rows);

  holder.dataset.width = `${holder.clientWidth}`;
  scrollToWrites(holder, columns.middle(frame.spot), scrolled);
  holder.onscroll = () => slideCaptions(holder);
  return boxes;
}
