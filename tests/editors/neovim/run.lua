-- Runs the scenarios of plugin.lua and typing.lua, and quits with the verdict.

local passed, failed = 0, 0

local scenarios = dofile("tests/editors/neovim/plugin.lua")

for _, scenario in ipairs(vim.list_extend(scenarios, dofile("tests/editors/neovim/typing.lua"))) do
  local ok, fault = xpcall(scenario.run, debug.traceback)
  if ok then
    passed = passed + 1
    io.stdout:write("ok      ", scenario.name, "\n")
  else
    failed = failed + 1
    io.stdout:write("FAILED  ", scenario.name, "\n", fault, "\n")
  end
  vim.cmd("silent! only! | silent! tabonly! | enew!")
end

io.stdout:write(("neovim: %d passed, %d failed\n"):format(passed, failed))
vim.cmd(failed == 0 and "qall!" or "cquit!")
