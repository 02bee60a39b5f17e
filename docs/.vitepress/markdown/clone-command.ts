// Only whoever hosts the site knows where its repository is, so the address comes from a setting.
import type { MarkdownRenderer } from "vitepress";

/** Replaces `<!-- clone command -->` with a sentence, or with nothing if there is no address. */
export function cloneCommand(md: MarkdownRenderer): void {
  const url = process.env.DOCS_CLONE_URL;
  if (url && /[\s`]/.test(url)) {
    throw new Error(`DOCS_CLONE_URL must be one address for git clone, but it is "${url}"`);
  }
  const sentence = url ? `To get the code, run \`git clone ${url}\`.` : "";
  md.core.ruler.before("normalize", "clone-command", (state) => {
    state.src = state.src.replaceAll("<!-- clone command -->", () => sentence);
  });
}
