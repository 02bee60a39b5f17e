import "./reveal.css";

/** Opens the solution that the address leads to, or tints the row that it leads to. */
export function revealTarget(): void {
  const target = [...document.querySelectorAll(".vp-doc :is(details, tr)[id]")].find(
    ({ id }) => `#${encodeURI(id)}` === location.hash,
  );
  document.querySelector("tr.found")?.classList.remove("found");
  if (target instanceof HTMLTableRowElement) target.classList.add("found");
  target?.closest("details")?.setAttribute("open", "");
}
