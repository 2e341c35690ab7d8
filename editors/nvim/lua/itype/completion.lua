-- Omni-completion before Neovim 0.11. Its own drops every item whose text doesn't start with what is
-- typed, and `α` doesn't start with `\alpha`.

local server = require("itype.server")

local M = {}

local PATIENCE_MS = 2000

--- The matches that the first call finds for the second.
---@type table[]
local matches = {}

--- See :help complete-functions.
---@param find_start integer
---@return integer|table[]
function M.omnifunc(find_start)
  if find_start == 0 then
    return matches
  end
  local buffer = vim.api.nvim_get_current_buf()
  local client, encoding = server.client(buffer), server.encoding(buffer)
  local at = vim.lsp.util.make_position_params(0, encoding)
  local reply = client and client.request_sync("textDocument/completion", at, PATIENCE_MS, buffer)
  local items = reply and reply.result and reply.result.items or {}
  if #items == 0 then
    return -3
  end
  local word = { uri = at.textDocument.uri, range = items[1].textEdit.range }
  local start = vim.lsp.util.locations_to_items({ word }, encoding)[1].col
  local typed = vim.fn.getline("."):sub(start, vim.fn.col(".") - 1)
  matches = {}
  for _, item in ipairs(items) do
    if vim.startswith(item.label, typed) then
      table.insert(matches, { word = item.textEdit.newText, abbr = item.label, menu = item.detail, dup = 1 })
    end
  end
  return start - 1
end

return M
