import { readFileSync } from "node:fs";
import { FluxfloorError, messageOf } from "@fluxfloor/contracts";
import { ChannelCredentials, ServerCredentials } from "@grpc/grpc-js";
import { requireSetting, type Settings, variableOf } from "./settings.ts";

function readPem(settings: Settings, key: "tlsCertFile" | "tlsKeyFile" | "tlsCaFile"): Buffer {
  try {
    const pem = readFileSync(requireSetting(settings, key));
    if (!pem.includes("-----BEGIN ")) throw new Error("the file is not in PEM format.");
    return pem;
  } catch (error) {
    throw new FluxfloorError("invalid-settings", `${variableOf(key)}: ${messageOf(error)}`);
  }
}

export function channelCredentials(settings: Settings): ChannelCredentials {
  if (!settings.tlsCaFile) return ChannelCredentials.createInsecure();
  return ChannelCredentials.createSsl(readPem(settings, "tlsCaFile"));
}

export function serverCredentials(settings: Settings): ServerCredentials {
  if (!settings.tlsCertFile) return ServerCredentials.createInsecure();
  return ServerCredentials.createSsl(null, [
    { cert_chain: readPem(settings, "tlsCertFile"), private_key: readPem(settings, "tlsKeyFile") },
  ]);
}
