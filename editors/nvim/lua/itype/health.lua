-- :checkhealth itype

local server = require("itype.server")

local health = vim.health or require("health")
local start = health.start or health.report_start
local ok = health.ok or health.report_ok
local info = health.info or health.report_info
local fail = health.error or health.report_error

local M = {}

local function check_program()
  local cmd = server.cmd()
  if type(cmd) ~= "table" then
    return info("The server is started by a function of yours")
  elseif vim.fn.executable(cmd[1]) == 0 then
    return fail(("`%s` was not found"):format(cmd[1]), { server.INSTALL })
  end
  local version = vim.trim(vim.fn.system({ cmd[1], "--version" }))
  if vim.v.shell_error == 0 then
    ok(("%s, at %s"):format(version, vim.fn.exepath(cmd[1])))
  else
    fail(("`%s` does not run: %s"):format(cmd[1], version), { server.INSTALL })
  end
end

function M.check()
  start("itype")
  check_program()
  if server.client() then
    ok("The server is running")
  else
    info("The server is not running. It starts with the first .itype file.")
  end
  if #vim.api.nvim_get_runtime_file("parser/itype.*", false) == 0 then
    info("No tree-sitter parser is installed, and none is needed")
  end
end

return M
