// A sheet as a page, from the teacher's command to the grade.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";

import { BUILT, scenario } from "./playground";
import { ENDLESS, folderWith, variable } from "./support";

const MASTER = String.raw`-- Week 1 </script><b>
@exercise first
goal first : a -> b -> a = \secret other. secret

@exercise second
@solution "Only the teacher reads this."
#count a -> a -> a = 2
`;

scenario("a master becomes a page on the disk, whose submission is graded", {}, async (playground) => {
  const { page, panel } = playground;
  const cwd = folderWith({ "master.itype": MASTER });
  const itype = (...words: string[]): string => execFileSync(variable("ITYPE"), words, { cwd, encoding: "utf8" });
  itype("sheet", "master.itype", "--format", "page", "--playground", BUILT, "--output", "week1.html");
  assert.doesNotMatch(readFileSync(join(cwd, "week1.html"), "utf8"), /secret other|teacher reads|A tour of itype/);

  await page.goto(pathToFileURL(join(cwd, "week1.html")).href);
  await playground.line("Week 1 </script><b>").waitFor();
  await playground.button("0 of 2 answered").click();
  await page.getByRole("dialog").waitFor();
  await playground.press("Enter");
  await panel.getByRole("heading", { name: "goal first" }).waitFor();
  assert.equal(await page.locator(".hint, .answer").count(), 0);
  await page.keyboard.type("\\x y. x ");
  await panel.locator(".status.correct").waitFor();
  await page.reload();
  await playground.button("1 of 2 answered").waitFor();
  await playground.screenshot("sheet");

  const submission = await playground.save();
  assert.equal(basename(submission), "week1.itype");
  assert.match(itype("grade", "master.itype", submission), /1 ?(\/|of) ?2/);

  // One question can show its progress only if the page's reply interrupts it, so signals work on the disk too.
  await playground.upload("long.itype", ENDLESS.split("\n", 2).join("\n"));
  await page.getByText("Searching line 2").waitFor();
});

void test("each student's page is made from the playground beside the command", () => {
  const cwd = folderWith({ "master.itype": MASTER, "class.csv": "id\nada\nbob\n" });
  const command = join(cwd, "itype");
  copyFileSync(variable("ITYPE"), command);
  const words = ["sheet", "master.itype", "--format", "page", "--roster", "class.csv", "--output", "pages"];
  assert.match(spawnSync(command, words, { cwd, encoding: "utf8" }).stderr, /no `playground.html` beside this command/);
  copyFileSync(BUILT, join(cwd, "playground.html"));
  execFileSync(command, words, { cwd });
  assert.ok(readFileSync(join(cwd, "pages/bob.html"), "utf8").includes('{"sheet":{"name":"bob.itype"'));
});

void test("a page needs the playground, and never replaces it", () => {
  const cwd = folderWith({ "master.itype": MASTER, "copy.html": readFileSync(BUILT, "utf8") });
  const complaint = (...flags: string[]): string => {
    const { status, stderr } = spawnSync(variable("ITYPE"), ["sheet", "master.itype", "--format", "page", ...flags], { cwd, encoding: "utf8" });
    assert.equal(status, 2);
    return stderr;
  };
  assert.match(complaint("--playground", "absent.html"), /there is no such file/);
  assert.match(complaint("--playground", "master.itype"), /is not itype's playground/);
  assert.match(complaint("--playground", "copy.html", "--output", "copy.html"), /it is an input/);
});
