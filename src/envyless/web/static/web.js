// The pages work without this. It adds file names and live progress, and keeps what was typed.

// A file input covers its whole zone, so the browser itself takes the drop.
for (const zone of document.querySelectorAll(".drop")) {
  const input = zone.querySelector("input");
  const name = zone.querySelector(".name");
  const held = name.textContent;
  const show = () => {
    name.textContent = input.files[0]?.name ?? held;
    zone.classList.toggle("filled", name.textContent !== "");
  };
  zone.classList.add("scripted");
  input.addEventListener("dragenter", () => zone.classList.add("over"));
  for (const type of ["dragleave", "drop"]) {
    input.addEventListener(type, () => zone.classList.remove("over"));
  }
  input.addEventListener("change", () => {
    show();
    if (input.files.length && "sendFiles" in input.form.dataset) input.form.requestSubmit();
  });
  addEventListener("pageshow", show);
}

// A file dropped beside a zone would replace the page.
for (const type of ["dragover", "drop"]) {
  addEventListener(type, (event) => {
    if (event.target.type !== "file" && event.dataTransfer.types.includes("Files")) {
      event.preventDefault();
      event.dataTransfer.dropEffect = "none";
    }
  });
}

for (const button of document.querySelectorAll("[data-back]")) {
  button.hidden = history.length < 2;
  button.addEventListener("click", () => history.back());
}

for (const form of document.querySelectorAll("[data-confirm]")) {
  form.addEventListener("submit", (event) => confirm(form.dataset.confirm) || event.preventDefault());
}

// Nothing that was typed is lost on the way to another page. A form with data-saves is sent first,
// and one with data-warns asks. data-unsaved says that a form has something to lose.
const unsaved = () => document.querySelector("form[data-unsaved]");
const forget = (form) => form?.removeAttribute("data-unsaved");
const NOT_SAVED = "What you entered on this page is not saved. Go on without it?";

for (const form of document.querySelectorAll("[data-saves], [data-warns]")) {
  for (const type of ["input", "change"]) {
    form.addEventListener(type, () => form.setAttribute("data-unsaved", ""), { capture: true });
  }
}

async function beforeLeaving(event, goOn) {
  const form = unsaved();
  if (!form || event.defaultPrevented) return;
  if (!("saves" in form.dataset)) return confirm(NOT_SAVED) ? forget(form) : event.preventDefault();
  event.preventDefault();
  // form.action would be the button of that name.
  const sending = { method: "POST", body: new FormData(form), redirect: "manual" };
  const response = await fetch(form.getAttribute("action"), sending);
  if (response.type !== "opaqueredirect") return form.requestSubmit(); // to show what is wrong
  forget(form);
  if (form.elements.shown) {
    // This page may stay open, as for a download. Its next submission is compared with this one.
    const texts = [...sending.body].filter(([name, value]) => name !== "shown" && !(value instanceof File));
    form.elements.shown.value = JSON.stringify(Object.fromEntries(texts));
  }
  goOn();
}

addEventListener("click", (event) => {
  const link = event.target.closest("a[href]");
  if (!link || link.getAttribute("href").startsWith("#")) return;
  if ("cancels" in link.dataset) return forget(unsaved());
  beforeLeaving(event, () => link.click());
});
addEventListener("submit", (event) => {
  if (event.target === unsaved()) return forget(event.target);
  beforeLeaving(event, () => event.target.requestSubmit(event.submitter));
});
addEventListener("beforeunload", (event) => unsaved() && event.preventDefault());

// A link to a control unfolds the part that holds it.
document.getElementById(location.hash.slice(1))?.closest("details")?.setAttribute("open", "");

document.querySelector("section .problem")?.scrollIntoView({ block: "center" });
document.querySelector(".marked")?.scrollIntoView({ block: "nearest", inline: "center" });

// A click on a cell ticks the box of its row or column, and the ticks colour the cells.
for (const form of document.querySelectorAll("[data-marking]")) {
  const rows = [...form.querySelector("tbody").rows];
  const boxes = Object.fromEntries(
    ["header", "person", "columns"].map((kind) => [kind, form.querySelectorAll(`[name^=${kind}-]`)]),
  );
  const rival = { person: boxes.columns, columns: boxes.person };
  const paint = () =>
    rows.forEach((row, r) =>
      row.querySelectorAll("td").forEach((cell, c) => {
        const at = { header: r, person: c, columns: c };
        const kind = Object.keys(boxes).find((name) => boxes[name][at[name]].checked);
        cell.className = kind ? `is-${kind}` : "";
      }),
    );
  let last = {};
  const tick = (kind, index, on, extend) => {
    const from = extend && last.kind === kind ? last.index : index;
    for (let k = Math.min(from, index); k <= Math.max(from, index); k++) {
      boxes[kind][k].checked = on;
      if (on && rival[kind]) rival[kind][k].checked = false;
    }
    last = { kind, index };
    form.setAttribute("data-unsaved", "");
    paint();
  };
  for (const [kind, all] of Object.entries(boxes)) {
    all.forEach((box, k) => box.addEventListener("click", (e) => tick(kind, k, box.checked, e.shiftKey)));
  }
  form.querySelector("tbody").addEventListener("click", (event) => {
    const cell = event.target.closest("td");
    if (!cell) return;
    const kind = form.elements.pen.value;
    const index = kind === "header" ? cell.parentNode.sectionRowIndex : cell.cellIndex - 1;
    tick(kind, index, !boxes[kind][index].checked, event.shiftKey);
  });
  form.querySelector(".pens").hidden = false;
  addEventListener("pageshow", paint);
  paint();
}

// A reload for newer options would cancel the way to the one that was just chosen.
let leaving = false;
addEventListener("beforeunload", () => {
  leaving = true;
  setTimeout(() => (leaving = false), 10_000); // it was only a download
});

async function follow(panel) {
  const stage = panel.querySelector("#stage");
  const bar = panel.querySelector("progress");
  const say = (text) => stage.textContent !== text && (stage.textContent = text);
  try {
    const response = await fetch(panel.dataset.progress);
    const status = response.ok ? await response.json() : { done: true };
    const news = status.done || status.offers > Number(panel.dataset.offers);
    if (news && !leaving) return location.reload();
    if (news) return setTimeout(follow, 250, panel);
    say(status.stage);
    panel.querySelector("#detail").textContent = status.detail;
    if (status.share !== null) bar.value = status.share;
  } catch {
    say("envyless does not answer. If its window was closed, run envyless serve again.");
  }
  setTimeout(follow, 250, panel);
}

document.querySelectorAll("[data-progress]").forEach(follow);
