// The order of the book. A page's first heading is its title, and a chapter's number picks its part.
import type { Repository } from "../tools/repository.ts";

export function sidebar(repository: Repository) {
  const docs = (...names: string[]) => names.map((name) => `docs/${name}.md`);
  const chapters = (first: number, last: number) =>
    repository
      .list("docs/chapters")
      .filter((name) => name.endsWith(".md") && parseInt(name) >= first && parseInt(name) <= last)
      .map((name) => `docs/chapters/${name}`);
  const sections = {
    Start: docs("index", "how-many-copies", "setup", "common", "your-renderer"),
    "The course": chapters(1, 6),
    "Going further": chapters(7, 9),
    "Beyond uniforms": chapters(10, 12),
    "Write your own program": [...chapters(13, 13), ...docs("own-project")],
    "Render targets": chapters(14, 15),
    "More chapters": chapters(16, Infinity),
    Explore: docs("compare", "timeline", "buffer-layout"),
    "Look up": docs(
      "choosing",
      "tools",
      "guard",
      "drivers",
      "troubleshooting",
      "glossary",
      "measurements",
      "commands",
      "adding-a-chapter",
    ),
  };
  const titleOf = (page: string) =>
    page === "docs/index.md"
      ? "The course at a glance"
      : (/^# (.+)/m.exec(repository.read(page))?.[1].replaceAll("`", "") ?? page);

  return Object.entries(sections)
    .filter(([, pages]) => pages.length > 0)
    .map(([text, pages]) => ({
      text,
      items: pages
        .filter((page) => repository.exists(page))
        .map((page) => ({ text: titleOf(page), link: page.replace(/^docs|(index)?\.md$/g, "") })),
    }));
}
