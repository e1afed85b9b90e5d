import { FluxfloorError, messageOf } from "@fluxfloor/contracts";
import { decodeText, parseDocument } from "@fluxfloor/formats";
import type { FastifyRequest } from "fastify";

/** YAML is parsed a hundred times slower than JSON, and other requests wait meanwhile. */
const MOST_YAML_BYTES = 2 ** 15;

function parseYaml(bytes: Buffer, contentType = ""): unknown {
  const mayHaveLostLines = contentType.includes("x-www-form-urlencoded") && !bytes.includes("\n");
  try {
    return parseDocument(bytes, "The body");
  } catch (error) {
    if (!mayHaveLostLines || /^\s*[[{]/.test(bytes.toString())) throw error;
    const cure = "`curl -d @FILE` drops line ends, so send YAML with --data-binary @FILE.";
    throw new FluxfloorError("invalid-text", `${messageOf(error)} ${cure}`);
  }
}

/** JSON or YAML, whatever type it claims, since `curl -d` calls every body a form. */
export async function parseBody(request: FastifyRequest, bytes: Buffer): Promise<unknown> {
  if (bytes.length === 0 || !request.routeOptions.schema?.body) return undefined;
  const text = decodeText(bytes, "The body");
  try {
    return JSON.parse(text);
  } catch (error) {
    if (bytes.length <= MOST_YAML_BYTES) return parseYaml(bytes, request.headers["content-type"]);
    throw new FluxfloorError(
      "invalid-text",
      `The body is not JSON (${messageOf(error)}), and YAML may have ${MOST_YAML_BYTES} bytes at most. Send it as JSON, as \`fluxfloor run\` does.`,
    );
  }
}
