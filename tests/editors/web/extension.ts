// The .vsix that has no native server, in the real workbench. It runs with the tests of VS Code.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { test } from "node:test";

import { Workbench } from "../vscode/workbench.ts";

// An installed command would come before the WebAssembly server.
const folders = process.env.PATH?.split(delimiter) ?? [];
process.env.PATH = folders.filter((folder) => !existsSync(join(folder, "itype"))).join(delimiter);

void test("with no native server, the extension runs the WebAssembly one", async (context) => {
  const code = new Workbench();
  context.after(() => code.stop());
  await code.start({ files: { "a.itype": 'import "base.itype"\ngoal g : b\n', "base.itype": "assume x : a\nassume f : a -> b\n" } });
  const { page, panel, text } = code;
  await text.getByText("= f x").waitFor();
  await code.goTo(2, 1);
  await panel.getByRole("button", { name: "Insert" }).click();
  await panel.locator(".status.correct").waitFor();

  await code.command("itype: Restart the Server");
  await code.goTo(3, 1);
  await code.type("goal c = x");
  await page.locator(".squiggly-error").first().waitFor();
  await code.screenshot("universal");
});
