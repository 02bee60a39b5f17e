// Computes the integer expressions in array lengths, in layout qualifiers and after #if.
import type { AstNode } from "@shaderfrog/glsl-parser/ast/index.js";
import { generate } from "@shaderfrog/glsl-parser/index.js";
import { Problem } from "./glsl-problem.ts";

export interface Integer {
  value: number;
  unsigned: boolean;
}

export const textOf = (node: AstNode) => generate(node).trim();

/** Wraps to 32 bits, as GLSL does. */
export const integer = (value: number | boolean, unsigned = false): Integer => ({
  value: unsigned ? +value >>> 0 : +value | 0,
  unsigned,
});

type Operators<Result> = Record<string, (a: number, b: number) => Result>;
const ARITHMETIC: Operators<number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": Math.imul,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  min: Math.min,
  max: Math.max,
};
const COMPARISONS: Operators<boolean> = {
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
};

export function evaluate(root: AstNode, line: number, lookUp: (name: string) => Integer): Integer {
  function binary(operator: string, left: Integer, right: Integer) {
    if (operator === "<<") return integer(left.value << right.value, left.unsigned);
    if (operator === ">>") return integer(Math.floor(left.value / 2 ** right.value), left.unsigned);
    const unsigned = left.unsigned || right.unsigned;
    const [a, b] = [left, right].map(({ value }) => integer(value, unsigned).value);
    if (b === 0 && "/%".includes(operator)) throw new Problem(line, "Do not divide by zero.");
    if (Object.hasOwn(COMPARISONS, operator)) return integer(COMPARISONS[operator](a, b));
    if (Object.hasOwn(ARITHMETIC, operator)) return integer(ARITHMETIC[operator](a, b), unsigned);
  }

  function compute(node: AstNode): Integer | undefined {
    switch (node.type) {
      case "int_constant":
      case "uint_constant": {
        const digits = node.token.replace(/u$/i, "");
        return integer(Number(digits.replace(/^0(?=\d)/, "0o")), digits !== node.token);
      }
      case "bool_constant":
        return integer(node.token === "true");
      case "identifier":
        return lookUp(node.identifier);
      case "group":
        return of(node.expression);
      case "ternary":
        return of(of(node.expression).value ? node.left : node.right);
      case "unary": {
        const { value, unsigned } = of(node.expression);
        const results: Record<string, number> = { "+": value, "-": -value, "~": ~value };
        const operator = node.operator.literal;
        if (operator === "!") return integer(!value);
        return operator in results ? integer(results[operator], unsigned) : undefined;
      }
      case "binary": {
        const [operator, left] = [node.operator.literal, of(node.left)];
        if (operator === "&&") return integer(!!left.value && !!of(node.right).value);
        if (operator === "||") return integer(!!left.value || !!of(node.right).value);
        return binary(operator, left, of(node.right));
      }
      case "function_call": {
        const name = textOf(node.identifier);
        const [a, b, ...more] = node.args.filter(({ type }) => type !== "literal").map(of);
        if (a && !b && /^u?int$/.test(name)) return integer(a.value, name === "uint");
        if (b && more.length === 0) return binary(name, a, b);
      }
    }
  }

  function of(node: AstNode): Integer {
    const result = compute(node);
    if (result) return result;
    const text = textOf(node).slice(0, 60);
    throw new Problem(line, `The figure cannot compute ${text}. Write an integer in its place.`);
  }
  return of(root);
}
