// Answers a shader's text with the number of each line that it starts on, and then with the result.
import { readShader } from "./glsl-block.ts";

onmessage = ({ data }) => postMessage(readShader(data, (line) => postMessage(line)));
