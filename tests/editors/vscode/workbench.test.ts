// What a student does with the extension, in the real workbench.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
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
  await panel.locator(".proof", { hasText: "λx. x x" }).waitFor();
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

const COMPOSE = "goal compose : (b -> c) -> (a -> b) -> a -> c = ";

scenario("typing a goal, key by key", { files: { "a.itype": "goal a -> a\n\n" }, settings: { "itype.typingPause": 60_000 } }, async (code) => {
  const { page, panel, text } = code;
  const lenses = page.locator(".codelens-decoration");
  const complaints = page.locator(".squiggly-error, .squiggly-warning");
  await lenses.getByText("insert an inhabitant").waitFor();
  await code.goTo(3, 1);
  await code.type("goal");
  await lenses.nth(1).waitFor();
  for (const key of `${COMPOSE.slice(4)}\\f g x. `) {
    await code.type(key);
    assert.deepEqual([await complaints.count(), await lenses.count()], [0, 2], `after ${key}`);
  }
  await panel.locator(".row", { hasText: /g : a -> b.*x : a⊢ c$/ }).waitFor();
  await panel.locator(".status.unfinished").waitFor();
  await code.screenshot("typing");
  await code.type("f (g ");
  await panel.locator(".row", { hasText: /⊢ a$/ }).waitFor();
  await code.type("x) /* c */");
  await text.getByText("f (g x) /* c */").waitFor();
  await panel.locator(".status.correct").waitFor();
  assert.doesNotMatch(await text.innerText(), /\*\/\s*\*\//);

  await code.type("\n#eval \\l");
  await page.locator(".suggest-widget .focused", { hasText: "λ" }).waitFor();
  await page.keyboard.press("Tab");
  await text.getByText("#eval λ").waitFor();
});

scenario(
  "refining, correcting, and opening another file",
  { files: { "a.itype": `${COMPOSE}\\f g x. ?\n#subtype a & b <: a = no\n`, "other.itype": "goal z -> z\n" } },
  async (code) => {
    const { page, panel, text } = code;
    await page.locator(".squiggly-error").waitFor();
    await code.goTo(1, 1);
    await page.keyboard.press("Alt+N");
    await page.locator(".statusbar").getByText("(1 selected)").waitFor();
    await page.keyboard.press("Alt+Enter");
    await text.getByText("x. f ?").waitFor();
    await panel.locator(".row", { hasText: /⊢ b$/ }).waitFor();
    await page.locator(".statusbar").getByText("Col 59 (1 selected)").waitFor();
    await code.type("(g x");
    await panel.locator(".status.correct").waitFor();

    await code.goTo(2, 1);
    await page.keyboard.press("Control+Alt+Enter");
    await page.locator(".action-widget").getByText("Replace the answer by yes").waitFor();
    await page.keyboard.press("Enter");
    await text.getByText("<: a = yes").waitFor();

    await panel.getByRole("heading", { name: "#subtype" }).click();
    await code.pick("other.itype", "other.itype");
    await panel.getByText("z -> z").first().waitFor();
    assert.equal(await page.locator(".editor-group-container").last().locator(".tab").count(), 1);
  },
);

const SHEET = String.raw`option assist = check
@exercise first
goal a -> b = ?
@exercise second
goal a -> a = \x. ?
`;

scenario("a sheet counts its answers, and lists its exercises", { files: { "sheet.itype": SHEET } }, async (code) => {
  const { page, panel } = code;
  const status = page.locator(".statusbar");
  await status.getByText("0 of 2 answered").click();
  await page.locator(".quick-input-widget").getByText("first").click();
  await status.getByText("Ln 3, Col 15 (1 selected)").waitFor();
  await code.type("empty ");
  await panel.locator(".status.answered").waitFor();
  await status.getByText("1 of 2 answered").waitFor();
  await page.locator(".codelens-decoration").getByText("1 answered").click();
  await page.locator(".quick-input-widget").getByText("second").waitFor();
  await code.screenshot("sheet");
  await page.keyboard.press("Enter");
  await panel.getByText("is still to be filled").waitFor();
});

const BOUNDED = readFileSync(join(import.meta.dirname, "../../../examples/bounded.itype"), "utf8");

scenario("a large derivation fits the panel", { files: { "bounded.itype": BOUNDED } }, async (code) => {
  const { page, panel } = code;
  const lineOf = (text: string): number => BOUNDED.split("\n").findIndex((line) => line.includes(text)) + 1;
  const overflow = (): Promise<number> =>
    panel.locator(".proof").evaluate((frame) => frame.scrollWidth - frame.clientWidth);
  await panel.getByText("Put the cursor on a goal").waitFor();
  await code.goTo(lineOf("goal swap"), 3);
  await panel.locator(".flag", { hasText: ": Pair A B" }).waitFor();
  assert.equal(await overflow(), 0);
  await panel.locator(".line", { hasText: "TA-TApp" }).hover();
  await panel.locator(".term mark", { hasText: /^\w \[R\]$/ }).waitFor();
  await code.screenshot("flags");

  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await panel.getByRole("button", { name: "Tree" }).click();
  await panel.locator(".legend").getByText("Γ₂ = Γ₁").waitFor();
  const wide = await overflow();
  await panel.getByRole("button", { name: "Zoom out" }).click();
  assert((await overflow()) < wide);
  await panel.getByRole("button", { name: "Copy as LaTeX" }).click();
  await eventually(async () => {
    assert.match(await page.evaluate(() => navigator.clipboard.readText()), /begin\{prooftree\}/);
  });

  await code.command("View: Focus First Editor Group");
  await code.goTo(lineOf("def f ="), 3);
  await panel.locator(".conclusion", { hasText: /\|- y 5 : Nat$/ }).hover();
  await page.locator(".view-overlays [class*=TextEditorDecorationType]").waitFor();
});
