// What a student does with the playground.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { BUILT, Playground, scenario } from "./playground";
import { ENDLESS } from "./support";

const CLIPBOARD = { permissions: ["clipboard-read", "clipboard-write"] };

void test("the page takes less than 1.9 MB with gzip", () => {
  assert.ok(gzipSync(readFileSync(BUILT)).length < 1_900_000);
});

scenario("the tour, by pointer", CLIPBOARD, async (playground) => {
  const { page, panel } = playground;
  await page.goto(playground.address);
  await playground.button("0 errors, 1 warning").waitFor();
  await playground.line("#subtype").locator(".hint", { hasText: "= yes" }).waitFor();
  await playground.line("goal self").locator(".token-method").click();
  await panel.locator(".proof", { hasText: "x x" }).waitFor();
  await playground.line("goal peirce").getByText("goal").hover();
  await page.locator(".hover", { hasText: "empty" }).waitFor();
  await playground.screenshot("desktop");

  await panel.getByRole("button", { name: "Copy as LaTeX" }).click();
  await page.getByText("copied as LaTeX").waitFor();
  assert.match(await page.evaluate(() => navigator.clipboard.readText()), /\\begin/);
  await panel.getByRole("button", { name: "Insert" }).first().click();
  await panel.locator(".status.correct").waitFor();

  await page.getByRole("combobox").selectOption("course/5-overloading.itype");
  await playground.line('import "arithmetic.itype"').waitFor();
  await page.locator("#exercises").waitFor();
  await page.getByRole("button", { name: /^0 errors/ }).waitFor();
});

scenario("by keyboard alone", { colorScheme: "dark" }, async (playground) => {
  const { page, panel } = playground;
  await playground.start("assume point : c\ngoal twice : (a -> a) -> a -> a\ngoal flip : a -> b -> b = ?\n");
  await playground.press("ArrowDown", "Control+.");
  await page.getByRole("dialog").waitFor();
  await playground.screenshot("actions");
  await playground.press("ArrowDown", "ArrowDown", "Enter");
  await playground.line("= \\f x. f (f x)").waitFor();

  await playground.press("Alt+n");
  await panel.getByRole("heading", { name: "goal flip" }).waitFor();
  await playground.press("Control+Alt+Enter");
  await panel.locator(".status.correct").waitFor();

  await playground.press("Control+End");
  await page.keyboard.type("goal last : c = poi", { delay: 80 });
  await page.getByRole("option", { name: "point" }).waitFor();
  // CodeMirror ignores a key that comes just as the list opens.
  await page.waitForTimeout(200);
  await playground.press("Tab");
  await playground.line("goal last : c = point").waitFor();

  await page.keyboard.type("\ngoal wrong : a = point");
  await playground.button("1 error, 0 warnings").waitFor();
  await playground.press("Escape", "F8");
  await page.locator(".cm-tooltip .message").waitFor();
  await playground.screenshot("dark");

  await playground.press("Tab");
  await page.locator("#goal:focus").waitFor();
});

scenario("completion keeps up with keys that come sooner than its replies", {}, async (playground) => {
  await playground.start(`assume point : c\n${"#rank a -> b = 0\n".repeat(20_000)}goal c = `);
  await playground.button("1 error, 0 warnings").waitFor();
  await playground.press("Control+End");
  await playground.page.keyboard.type("po", { delay: 150 });
  await playground.page.getByRole("option", { name: "point" }).waitFor();
});

scenario("on a tablet", { viewport: { width: 768, height: 1024 }, hasTouch: true, isMobile: true }, async (playground) => {
  const { page, panel } = playground;
  await playground.start("goal swap : (a -> b -> c) -> b -> a -> c = ?\n");
  await playground.button("Next hole").tap();
  await panel.locator(".proof").waitFor();
  await playground.screenshot("tablet");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 768);
  await playground.button("Actions").tap();
  await page.getByRole("dialog").getByRole("button").first().tap();
  await panel.locator(".status.correct").waitFor();
});

scenario("work survives a reload, a link and another tab, and stays text", CLIPBOARD, async (playground) => {
  const { page } = playground;
  const text = '--- <img src="x.png"> λ\n#eval x = (x /* <i>plain</i> */)\n';
  await playground.start(text);
  await playground.button("Copy link").click();
  await page.getByText("The link is copied").waitFor();
  const link = await page.evaluate(() => navigator.clipboard.readText());
  await playground.editor.press("Control+End");
  await page.keyboard.type("-- later");
  await page.reload();
  await playground.line("-- later").waitFor();

  const other = new Playground(await page.context().newPage(), link);
  await other.page.goto(link);
  await other.page.locator("option:checked", { hasText: "mine-2.itype" }).waitFor({ state: "attached" });
  assert.equal(readFileSync(await other.save(), "utf8"), text);
  await other.line("#eval").getByText("#eval").click();
  await other.panel.getByText("<i>plain</i>").waitFor();
  await other.line("#eval").getByText("#eval").hover();
  await other.page.locator(".hover", { hasText: '<img src="x.png">' }).waitFor();

  await other.page.getByRole("combobox").selectOption("mine.itype");
  await other.editor.press("Control+End");
  await other.page.keyboard.type(" still");
  await playground.line("-- later still").waitFor();
});

scenario("a broken link or file says why, and costs nothing", {}, async (playground) => {
  const { page } = playground;
  await page.goto(`${playground.address}#code=S8_PyVE`);
  await page.getByText("The link can't be read").waitFor();
  await playground.upload("latin.itype", Buffer.from("-- caf\xe9", "latin1"));
  await page.getByText("latin.itype is not text in UTF-8").waitFor();
  await playground.line("A tour of itype").waitFor();
  await playground.upload("wide.itype", Buffer.from("\ufeff-- Зачёт", "utf16le"));
  await playground.line("-- Зачёт").waitFor();
});

scenario("an endless search leaves the editor working, and can be stopped", {}, async (playground) => {
  const { page, panel } = playground;
  await playground.start(ENDLESS);
  await playground.button("Stop searching").waitFor();
  await playground.press("Control+End");
  await page.keyboard.type("goal quick : a -> a");
  await panel.locator(".answer", { hasText: "\\x. x" }).waitFor();
  await playground.line("goal quick").locator(".hint").waitFor();
  await playground.button("Stop searching").click();
  await playground.button("Stop searching").waitFor({ state: "hidden" });
  await playground.button("Resume searching").click();
  await page.getByText("Searching line").waitFor();
});

scenario("an item that overflows the stack gets `limit`, and costs no other", {}, async (playground) => {
  const { page } = playground;
  const brackets = `def deep = ${"(".repeat(9000)}\\x. x${")".repeat(9000)}`;
  const arrows = `#subtype ${"a -> ".repeat(50_000)}a <: ${"a -> ".repeat(50_000)}b`;
  const text = ["#count a -> a -> a", "goal   wrong : a -> b = \\x. x", brackets, arrows, "goal b -> c = \\x. x", ""].join("\n");
  await playground.start(text);
  await playground.button("4 errors, 0 warnings").click();
  const problems = page.locator(".cm-panel-lint");
  assert.deepEqual(await problems.locator(".cm-diagnosticSource").allTextContents(), ["type-error", "limit", "limit", "type-error"]);
  await playground.line("#count").locator(".hint", { hasText: "2" }).waitFor();
  await playground.screenshot("limit");

  await playground.editor.press("Control+Home");
  await playground.press("Shift+Alt+F", "Control+Alt+Enter");
  await playground.line("#count").locator(".hint").waitFor({ state: "detached" });
  assert.equal(readFileSync(await playground.save(), "utf8"), text.replace("\n", " = 2\n"));
});

scenario("a search that recurses without end gives up, or with more budget costs one item", {}, async (playground) => {
  await playground.page.goto(playground.address);
  await playground.button("0 errors, 1 warning").waitFor();
  await playground.page.getByRole("combobox").selectOption("undecidable.itype");
  await playground.button("1 error, 1 warning").click();
  const list = playground.page.locator(".cm-panel-lint");
  await list.getByText("each of these subgoals needs the next").waitFor();
  await playground.screenshot("undecidable");

  await playground.line("option budget").click();
  await playground.press("End", "0", "0");
  await list.filter({ hasText: "too deep for WebAssembly's stack" }).getByText("type-error").waitFor();
});
