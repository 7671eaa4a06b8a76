// The peer of the dashboard: the create form alone, in the usual React libraries.
import { zodResolver } from "@hookform/resolvers/zod";
import { type ReactElement, useMemo, useState } from "react";
import { createRoot } from "react-dom/client";
import { useForm } from "react-hook-form";
import { RouterProvider, createBrowserRouter, useLoaderData } from "react-router";

import { type Context, DAYS, MESSAGES, SCOPES, prepare } from "../peers/contract.js";
import { schemaFor } from "../peers/zod.js";

function CreateForm(): ReactElement {
  const context = useLoaderData<Context>();
  const resolver = useMemo(() => zodResolver(schemaFor(prepare(context))), [context]);
  const defaultValues = { name: "", expirationInDays: 90, permissions: [] };
  const { register, handleSubmit, formState } = useForm({ resolver, defaultValues, mode: "onChange" });
  const [secret, setSecret] = useState("");
  const create = async (request: object): Promise<void> => {
    const answer = await fetch("/keys", { method: "POST", body: JSON.stringify(request) });
    setSecret((await answer.json()).apiKey);
  };
  return (
    <form onSubmit={handleSubmit(create)}>
      <label>
        Name <input id="name" {...register("name")} />
      </label>
      <select aria-label="Expiry" {...register("expirationInDays", { valueAsNumber: true })}>
        {DAYS.map((days) => (
          <option key={days}>{days}</option>
        ))}
      </select>
      {SCOPES.map((scope) => (
        <label key={scope}>
          <input type="checkbox" value={scope} {...register("permissions")} /> {scope}
        </label>
      ))}
      <label>
        <input type="checkbox" {...register("enforceMtls")} /> Require mTLS
      </label>
      {Object.entries(formState.errors).map(([field, error]) => (
        <p key={field}>{MESSAGES[String(error.message)]}</p>
      ))}
      <button>Create key</button>
      <output>{secret}</output>
    </form>
  );
}

const router = createBrowserRouter([{ path: "/", loader: () => fetch("/context"), Component: CreateForm }]);
createRoot(document.getElementById("root") as HTMLElement).render(<RouterProvider router={router} />);
