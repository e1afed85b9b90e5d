import type { ReactNode } from "react";
import { Labelled } from "../controls/labelled.tsx";
import { setToken, useConnection } from "./connection.ts";

export function TokenPrompt(): ReactNode {
  const { token } = useConnection();
  return (
    <form className="card narrow" action={(form) => setToken(String(form.get("token")).trim())}>
      <h1>This server needs a token</h1>
      <Labelled
        label="Token"
        hint="Whoever runs the server has one. It is kept in this tab until you close it."
        error={token && "The server did not accept that token."}
      >
        {(control) => (
          <input {...control} name="token" type="password" autoComplete="off" required />
        )}
      </Labelled>
      <button type="submit" className="primary">
        Use token
      </button>
    </form>
  );
}
