-- The commands of an .itype buffer.

local server = require("itype.server")

local M = {}

---@return integer buffer
---@return table params the buffer's address and the cursor's position, as the server wants them
local function here()
  local buffer = vim.api.nvim_get_current_buf()
  return buffer, vim.lsp.util.make_position_params(0, server.encoding(buffer))
end

--- Writes the answer of the question at the cursor, or fills the hole there.
function M.solve()
  local buffer, at = here()
  local tick = vim.api.nvim_buf_get_changedtick(buffer)
  local function apply(action)
    if vim.api.nvim_buf_get_changedtick(buffer) == tick then
      vim.lsp.util.apply_workspace_edit(action.edit, server.encoding(buffer))
    end
  end
  server.request(buffer, "textDocument/codeAction", {
    textDocument = at.textDocument,
    range = { start = at.position, ["end"] = at.position },
    context = { diagnostics = {}, only = { "quickfix.itype.solve" } },
  }, function(actions)
    local best = actions and actions[1]
    if not best then
      vim.notify("itype has no answer to write here")
    elseif best.edit then
      apply(best)
    else
      server.request(buffer, "codeAction/resolve", best, apply)
    end
  end)
end

---@param a table
---@param b table
---@return boolean
local function before(a, b)
  return a.line < b.line or (a.line == b.line and a.character < b.character)
end

---@param forward boolean
local function jump_to_hole(forward)
  local buffer, at = here()
  server.request(buffer, "itype/holes", { textDocument = at.textDocument }, function(holes)
    if not holes or #holes == 0 then
      return vim.notify("No holes in this file")
    end
    local ahead = vim.tbl_filter(function(hole)
      return forward and before(at.position, hole.start) or not forward and before(hole.start, at.position)
    end, holes)
    local choices = #ahead > 0 and ahead or holes
    local target = { uri = at.textDocument.uri, range = choices[forward and 1 or #choices] }
    if vim.api.nvim_get_current_buf() == buffer then
      local item = vim.lsp.util.locations_to_items({ target }, server.encoding(buffer))[1]
      vim.cmd("normal! m'")
      vim.api.nvim_win_set_cursor(0, { item.lnum, item.col - 1 })
    end
  end)
end

function M.next_hole()
  jump_to_hole(true)
end

function M.previous_hole()
  jump_to_hole(false)
end

--- Shows the goal at the cursor with its context, inhabitants and derivation, in a split.
function M.derivation()
  local buffer, at = here()
  server.request(buffer, "itype/goal", at, function(view)
    if view then
      require("itype.split").show(vim.split(vim.trim(view.text), "\n"))
    else
      vim.notify("No question at the cursor")
    end
  end)
end

---@param command string
local function execute(command)
  server.request(vim.api.nvim_get_current_buf(), "workspace/executeCommand", { command = command })
end

function M.stop()
  execute("itype.stopSearch")
end

function M.resume()
  execute("itype.resumeSearch")
end

return M
