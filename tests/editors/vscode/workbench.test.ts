// What a student does with the extension, in the real workbench.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { eventually, type Setup, Workbench } from "./workbench.ts";

const WEEK = String.raw`type Endo t = t → t

--- Apply a function twice.
goal two : Endo a → Endo a
goal self : a ∧ (a → b) → b = λx. ?
goal peirce : ((a → b) → a) → a

#subtype a → b ∧ c ≤ a → b
#normal a → b ∧ c

goal high : (a ∧ b → c) → c → c = λf x. x
`;

const ENDLESS = String.raw`option budget = 1000000000000000
#ski (\x. x x) (\x. x x) = S
`;

function scenario(name: string, setup: Setup, steps: (code: Workbench) => Promise<void>): void {
  void test(name, async (context) => {
    const code = new Workbench();
    context.after(() => code.stop());
    await code.start(setup);
    await steps(code).catch(async (error: unknown) => {
      await code.screenshot("failure");
      throw error;
    });
  });
}

async function hover(code: Workbench, line: number, column: number, expected: string): Promise<void> {
  await eventually(async () => {
    await code.goTo(line, column);
    await code.command("Show or Focus Hover");
    await code.page.locator(".monaco-hover:visible", { hasText: expected }).waitFor({ timeout: 5000 });
  });
}

scenario("squiggle, hover, quick fix and panel", { files: { "week3.itype": WEEK } }, async (code) => {
  const { page, panel, text } = code;
  await page.locator(".squiggly-warning").nth(1).waitFor();
  await text.getByText("= yes").waitFor();
  await panel.getByText("Put the cursor on a goal").waitFor();
  await code.command("View: Close Primary Side Bar");
  await hover(code, 11, 16, "rank 3");
  await hover(code, 9, 11, "(a → b) ∧ (a → c)");
  await code.screenshot("hover");

  await eventually(async () => {
    await code.goTo(4, 7);
    await page.keyboard.press("Control+.");
    await page.locator(".action-widget").getByText(/inhabitant λf x. f \(f x\)$/).waitFor({ timeout: 5000 });
  });
  await code.screenshot("actions");
  for (const key of ["ArrowDown", "ArrowDown", "Enter"]) {
    await page.keyboard.press(key);
  }
  await text.getByText("Endo a = λf x. f (f x)").waitFor();
  await panel.locator(".status.correct").waitFor();

  await code.command("itype: Go to the Next Hole");
  await panel.getByRole("heading", { name: "goal self" }).waitFor();
  await panel.locator(".row", { hasText: "x : a ∧ (a → b)" }).waitFor();
  await panel.locator(".proof .conclusion", { hasText: "λx. x x" }).waitFor();
  await code.screenshot("light");
  await code.command("Preferences: Toggle between Light/Dark Themes");
  await panel.locator("body.vscode-dark").waitFor();
  await code.screenshot("dark");

  await panel.locator(".answer", { hasText: "x x" }).getByRole("button", { name: "Insert" }).click();
  await text.getByText("= λx. x x").waitFor();
  await panel.locator(".status.correct").waitFor();

  await code.goTo(8, 1);
  await page.keyboard.press("Control+Alt+Enter");
  await panel.getByText("The answer yes is correct").waitFor();
  await code.screenshot("subtype");
  await code.goTo(6, 1);
  await panel.getByRole("heading", { name: "goal peirce" }).waitFor();
  await code.screenshot("empty");
});

scenario(
  "text stays text, and a lambda stays a lambda",
  { files: { "a.itype": "--- Not <b>bold</b>.\n#eval x = (x /* <i>nor italic</i> */)\n" } },
  async (code) => {
    const { page, panel, text } = code;
    await hover(code, 2, 2, "Not <b>bold</b>.");
    await panel.getByText("x /* <i>nor italic</i> */").waitFor();

    await code.goTo(3, 1);
    await page.keyboard.type("#eval \\to");
    await page.locator(".suggest-widget .monaco-list-row", { hasText: "→" }).first().waitFor();
    await page.keyboard.type(". to ");
    await text.getByText("#eval \\to. to").waitFor();
  },
);

scenario(
  "a workspace that is not trusted cannot choose the server, and a search can be stopped",
  {
    files: {
      "a.itype": `goal a -> b\n${ENDLESS}`,
      "other": '#!/bin/sh\ntouch "$0.ran"\n',
      ".vscode/settings.json": JSON.stringify({ "itype.server.path": "./other" }),
    },
    trusted: false,
  },
  async (code) => {
    const status = code.page.locator(".statusbar");
    await status.getByText("Restricted Mode").waitFor();
    await code.page.locator(".squiggly-warning").waitFor();
    assert(!existsSync(join(code.folder, "other.ran")));

    await status.getByText("itype is searching").waitFor();
    await code.command("itype: Stop Searching");
    await status.getByText("itype is searching").waitFor({ state: "hidden" });
  },
);

scenario(
  "a trusted workspace can, and a missing server gets a message that says what to do",
  { files: { "a.itype": "goal a -> a\n", ".vscode/settings.json": JSON.stringify({ "itype.server.path": "./gone" }) } },
  async (code) => {
    const message = code.page.locator(".notification-toast", { hasText: 'course/gone" was not found' });
    await message.getByText("Correct the setting itype.server.path").waitFor();
    await message.getByRole("button", { name: "Open Settings" }).waitFor();
  },
);
