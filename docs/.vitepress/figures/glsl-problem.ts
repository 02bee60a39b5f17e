/** Something to tell the reader about one line of the shader. */
export interface Remark {
  line: number;
  text: string;
}

/** Why a shader is refused. The text says what to change. */
export class Problem extends Error implements Remark {
  constructor(
    readonly line: number,
    readonly text: string,
  ) {
    super(`Line ${line}: ${text}`);
  }
}

/** What every stage of reading a shader reports to. */
export interface Reporter {
  /** For an assumption that the numbers depend on. */
  note(line: number, text: string): void;
  /** Called before work that may be slow, so that a time limit can name the line. */
  working(line: number): void;
}
