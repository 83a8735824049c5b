// Chooses the step that is shown.

const PLAY_MILLISECONDS = 900;
/** A key scrolls a picture by this share of its width. */
const SCROLL_SHARE = 0.4;
/** A picture of this height has room for the array and two levels. */
const LEAST_PICTURE_HEIGHT = 220;
/** A finger that has moved so many pixels sideways is dragging. */
const LEAST_DRAG = 8;

/**
 * @template {Element} T
 * @param {ParentNode} parent
 * @param {string} selector
 * @param {new () => T} kind
 * @returns {T}
 */
function find(parent, selector, kind) {
  const element = parent.querySelector(selector);
  if (!(element instanceof kind)) throw new Error(`the page has no ${selector}`);
  return element;
}

/** @type {Run[]} */
const runs = JSON.parse(find(document, "#data", HTMLScriptElement).text);
const steps = runs[0].frames.map((frame) => frame.step);
const [firstStep, lastStep] = [steps[0], steps[steps.length - 1]];
const slider = find(document, "#slider", HTMLInputElement);
const notice = find(document, "#notice", HTMLElement);
const playButton = find(document, "#play", HTMLButtonElement);
const mostWrites = Math.max(1, ...runs.flatMap((run) => run.frames.map((frame) => frame.writes)));
let current = firstStep;
/** @type {number | undefined} */
let timer;

/**
 * @param {[number, number]} counts
 * @returns {string} as in `3 to the left and 5 to the right`
 */
function sides([left, right]) {
  return [left && `${left} to the left`, right && `${right} to the right`].filter(Boolean).join(" and ");
}

/**
 * @param {number} count
 * @returns {string} with separators, as the sentence has them
 */
function counted(count) {
  return count.toLocaleString("en-US");
}

/** One algorithm's part of the page. */
class Section {
  /** @param {Run} run */
  constructor(run) {
    this.run = run;
    const template = find(find(document, "#run", HTMLTemplateElement).content, "section", HTMLElement);
    this.element = find(document, "main", HTMLElement).appendChild(document.importNode(template, true));
    this.part("h2").textContent = run.name;
    this.part(".about").textContent = run.about;

    const levels = [
      ...new Set(run.frames.flatMap((frame) => [...frame.intervals, ...frame.ended].map(({ level }) => level))),
    ];
    /** @type {Span} */
    this.levels = levels.length ? [Math.min(...levels), Math.max(...levels) + 1] : [1, 1];
    this.part(".intervals").hidden = !levels.length;
    this.part(".figures").hidden = !levels.length;
    if (levels.length) document.body.classList.add("has-tree");

    /** @type {Map<HTMLButtonElement, (frame: Frame) => boolean>} */
    this.jumps = new Map();
    for (const cause of new Set(run.frames.map((frame) => frame.cause)))
      this.addJump(cause, (frame) => frame.cause === cause);
    if (run.frames.some((frame) => frame.cuts_short)) this.addJump("phase cut short", (frame) => frame.cuts_short);
    this.cursor = this.addStrip();

    const score = find(find(document, "#score", HTMLTemplateElement).content, "p", HTMLElement);
    this.score = find(document, "#totals", HTMLElement).appendChild(document.importNode(score, true));
    find(this.score, ".name", HTMLElement).textContent = run.name;
    /** @type {Interval | undefined} It counts as long as its frame is shown. */
    this.clicked = undefined;
    this.part(".picture").addEventListener("scroll", () => this.countHidden());
  }

  /**
   * @param {string} selector
   * @returns {HTMLElement}
   */
  part(selector) {
    return find(this.element, selector, HTMLElement);
  }

  /**
   * @param {string} name
   * @param {(frame: Frame) => boolean} isWanted
   * @returns {void}
   */
  addJump(name, isWanted) {
    const digit = document.querySelectorAll(".jumps button").length + 1;
    const wanted = this.run.frames.filter(isWanted).map((frame) => frame.step);
    const button = this.part(".jumps").appendChild(document.createElement("button"));
    button.textContent = digit < 10 ? `${digit} · ${name}` : name;
    button.title = `${wanted.length} of the steps`;
    button.onclick = () => go(wanted.find((step) => step > current) ?? wanted[0]);
    this.jumps.set(button, isWanted);
  }

  /** @returns {SVGElement} the line that marks the current step */
  addStrip() {
    const strip = find(document, "#strips", HTMLElement).appendChild(document.createElement("div"));
    strip.className = "strip";
    const svg = draw(strip, "svg", {
      viewBox: `0 0 ${steps.length} 1`,
      preserveAspectRatio: "none",
      "aria-hidden": "true",
    });
    const bars = this.run.frames.map(
      ({ writes }, index) => `M${index} 1v-${Math.log1p(writes) / Math.log1p(mostWrites)}h.9V1z`,
    );
    draw(svg, "path", { class: "costs", d: bars.join("") });
    const most = Math.max(...this.run.frames.map((frame) => frame.writes));
    strip.insertBefore(document.createElement("span"), svg).textContent =
      `${this.run.name}: writes, up to ${counted(most)}`;
    return draw(svg, "line", { class: "cursor", y1: 0, y2: 1 });
  }

  /** @returns {void} */
  show() {
    const frame = this.run.frames[current - firstStep];
    for (const end of ["x1", "x2"]) this.cursor.setAttribute(end, `${current - firstStep + 0.45}`);
    for (const [button, isWanted] of this.jumps) button.classList.toggle("current", isWanted(frame));
    this.part(".sentence").textContent = frame.sentence;
    find(this.score, ".writes", HTMLElement).textContent = counted(frame.writes);
    find(this.score, ".total", HTMLElement).textContent = counted(frame.total);
    const beyond = frame.beyond[0] + frame.beyond[1];
    const more = beyond === 1 ? "1 more key was" : `${beyond} more keys were`;
    this.part(".beyond").textContent = beyond ? `${more} written beyond the slots shown: ${sides(frame.beyond)}.` : "";

    const boxes = drawFrame(this.part(".picture"), frame, this.levels);
    this.countHidden();
    for (const [interval, box] of boxes) {
      box.onclick = () => {
        this.clicked = interval;
        this.choose(interval, boxes);
      };
    }
    if (this.clicked && !boxes.has(this.clicked)) this.clicked = undefined;
    const holders = frame.intervals.filter(({ slots }) => slots[0] <= frame.spot && frame.spot < slots[1]);
    const chosen = this.clicked ?? frame.intervals.find((interval) => interval.laid_out) ?? holders.at(-1);
    if (chosen) this.choose(chosen, boxes);
    this.fit();
    this.part(".picture").scrollTop = this.part(".picture").scrollHeight;
    slideCaptions(this.part(".picture"));
  }

  /**
   * Keeps the array in sight with the sentence. Of a tall tree, the upper levels are then reached by scrolling.
   * @returns {void}
   */
  fit() {
    const picture = this.part(".picture");
    const top = picture.getBoundingClientRect().top;
    const bar = find(document, "nav", HTMLElement);
    const covered = getComputedStyle(bar).position === "sticky" ? bar.offsetHeight : 0;
    const unscrolled = innerHeight - top - scrollY;
    const belowSentence = innerHeight - covered - (top - this.part(".sentence").getBoundingClientRect().top);
    const room = unscrolled >= LEAST_PICTURE_HEIGHT ? unscrolled : belowSentence;
    picture.style.maxHeight = `${Math.floor(Math.max(LEAST_PICTURE_HEIGHT, room))}px`;
  }

  /** @returns {void} */
  countHidden() {
    const hidden = sides(outOfSight(this.part(".picture")));
    this.part(".hidden").textContent = hidden && `Scroll for more dark keys: ${hidden}.`;
  }

  /**
   * @param {number} direction −1 or 1
   * @returns {void}
   */
  scroll(direction) {
    const picture = this.part(".picture");
    picture.scrollLeft += direction * SCROLL_SHARE * picture.clientWidth;
  }

  /**
   * @param {Interval} chosen
   * @param {Map<Interval, SVGElement>} boxes
   * @returns {void}
   */
  choose(chosen, boxes) {
    const rows = find(this.element, "tbody", HTMLTableSectionElement);
    rows.replaceChildren();
    const [level, budget, keys, slack, progress] = describe(chosen);
    this.part(".figures").textContent = `Level ${level}: budget ${budget}, ${keys} keys, slack ${slack}, δ ${progress}`;
    for (const [interval, box] of boxes) {
      const isAbove =
        interval.level >= chosen.level && interval.slots[0] <= chosen.slots[0] && chosen.slots[1] <= interval.slots[1];
      box.classList.toggle("chosen", interval === chosen);
      if (!isAbove) continue;
      const row = rows.insertRow();
      for (const text of describe(interval)) row.insertCell().textContent = text;
    }
  }
}

const sections = runs.map((run) => new Section(run));

/**
 * @param {number} step
 * @returns {void}
 */
function show(step) {
  current = Math.min(lastStep, Math.max(firstStep, step));
  slider.value = `${current}`;
  notice.hidden = true;
  const link = find(document, "#link", HTMLAnchorElement);
  link.textContent = `step ${counted(current)} of ${firstStep > 1 ? `${counted(firstStep)}–` : ""}${counted(lastStep)}`;
  link.href = `${location.href.split("#")[0]}#step=${current}`;
  find(document, "#back", HTMLButtonElement).disabled = current === firstStep;
  find(document, "#next", HTMLButtonElement).disabled = current === lastStep;
  for (const section of sections) section.show();
  try {
    history.replaceState(null, "", link.href);
  } catch {
    // A browser may refuse this in a notebook's frame, or when it comes too often. The link still holds the step.
  }
}

/** @returns {void} */
function pause() {
  clearInterval(timer);
  timer = undefined;
  playButton.textContent = "Play";
}

/**
 * @param {number} step
 * @returns {void}
 */
function go(step) {
  pause();
  show(step);
}

/** @returns {void} */
function togglePlay() {
  if (timer !== undefined) {
    pause();
    return;
  }
  if (current === lastStep) show(firstStep);
  playButton.textContent = "Pause";
  timer = setInterval(() => (current + 1 < lastStep ? show(current + 1) : go(lastStep)), PLAY_MILLISECONDS);
}

/** @returns {void} */
function followLink() {
  const wanted = Number(location.hash.replace(/%[\da-f]{2}/gi, "=").match(/-?\d+/)?.[0] ?? firstStep);
  go(wanted);
  notice.hidden = wanted === current;
  notice.textContent = `This page has no step ${wanted}, only ${firstStep} to ${lastStep}. It shows the nearest.`;
}

/**
 * The sections whose pictures an arrow key scrolls, in place of stepping.
 * @param {KeyboardEvent} event
 * @returns {Section[]}
 */
function scrolledBy(event) {
  if (event.key !== "ArrowLeft" && event.key !== "ArrowRight") return [];
  return sections.filter((section) => {
    const picture = section.part(".picture");
    return event.shiftKey || (event.target === picture && picture.scrollWidth > picture.clientWidth);
  });
}

/** @type {Record<string, () => void>} */
const actions = {
  ArrowLeft: () => go(current - 1),
  ArrowRight: () => go(current + 1),
  PageUp: () => go(current - 10),
  PageDown: () => go(current + 10),
  Home: () => go(firstStep),
  End: () => go(lastStep),
  " ": togglePlay,
};
sections
  .flatMap((section) => [...section.jumps.keys()])
  .forEach((button, index) => {
    actions[index + 1] = () => button.click();
  });

addEventListener("keydown", (event) => {
  const pressesButton = event.key === " " && event.target instanceof HTMLButtonElement;
  if (event.altKey || event.ctrlKey || event.metaKey || pressesButton || !(event.key in actions)) return;
  event.preventDefault();
  const scrolled = scrolledBy(event);
  for (const section of scrolled) section.scroll(event.key === "ArrowLeft" ? -1 : 1);
  if (!scrolled.length) actions[event.key]();
});
// Space presses a button that was reached by keyboard. One that was clicked gives the focus up, so that Space plays.
addEventListener("click", (event) => {
  if (event.detail > 0 && event.target instanceof HTMLButtonElement) event.target.blur();
  // Likewise the arrow keys go on stepping after a click in a picture.
  if (document.activeElement instanceof HTMLElement && document.activeElement.matches(".picture"))
    document.activeElement.blur();
});
const timeline = find(document, ".timeline", HTMLElement);
let pressedAt = 0;

/**
 * @param {MouseEvent} event
 * @returns {void}
 */
function followPointer(event) {
  const { left, width } = timeline.getBoundingClientRect();
  if (event.target !== slider) go(firstStep + Math.floor(((event.clientX - left) / width) * steps.length));
}

timeline.onclick = followPointer;
timeline.onpointerdown = (event) => {
  pressedAt = event.clientX;
};
timeline.onpointermove = (event) => {
  if (event.buttons && Math.abs(event.clientX - pressedAt) > LEAST_DRAG) followPointer(event);
};
addEventListener("hashchange", followLink);
let width = innerWidth;
// A phone changes the window's height as it scrolls, which must not move the pictures.
addEventListener("resize", () => {
  if (width !== innerWidth) show(current);
  width = innerWidth;
});
find(document, "#back", HTMLButtonElement).onclick = actions.ArrowLeft;
find(document, "#next", HTMLButtonElement).onclick = actions.ArrowRight;
playButton.onclick = togglePlay;
document.body.style.setProperty("--steps", `${steps.length}`);
document.body.style.setProperty("--runs", `${runs.length}`);
[slider.min, slider.max] = [`${firstStep}`, `${lastStep}`];
slider.oninput = () => go(slider.valueAsNumber);
followLink();
