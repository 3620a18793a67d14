for (const part of document.querySelectorAll("[data-searchable]")) {
  const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  // "Mueller" finds "Müller", and "Strauss" finds "Strauß".
  const loose = (text) => text.replace(/([aou])e/g, "$1").replaceAll("ß", "ss").replaceAll("ø", "o");
  const rows = [...part.querySelectorAll("tbody tr")];
  const texts = rows.map((row) =>
    plain([...row.querySelectorAll("td:not(.n)")].map((cell) => cell.textContent).join("\n")),
  );
  const looser = texts.map(loose);
  const box = part.querySelector("input");
  part.querySelector(".search").hidden = false;
  const filter = () => {
    const wanted = plain(box.value.trim());
    const fits = (index) => texts[index].includes(wanted) || looser[index].includes(loose(wanted));
    rows.forEach((row, index) => (row.hidden = !fits(index)));
    const found = rows.filter((row) => !row.hidden).length;
    const [some, all] = [found, rows.length].map((number) => number.toLocaleString("en"));
    part.querySelector("output").value = wanted ? `${some} of ${all}` : `${all} in all`;
  };
  box.addEventListener("input", filter);
  filter();
}
