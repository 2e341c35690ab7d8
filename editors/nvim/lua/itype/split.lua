-- The window that shows the goal at the cursor. There is one, and it follows the cursor while it is open.

local server = require("itype.server")

local M = {}

local NAME = "itype://derivation"
--- Long enough that a held key asks nothing on its way.
local SETTLE_MS = 80

--- The number of the latest request. Replies to earlier ones are dropped.
local latest = 0

---@param on_text fun(lines: string[]?)
local function ask(on_text)
  local buffer, window = vim.api.nvim_get_current_buf(), vim.fn.bufwinid(NAME)
  local params = vim.lsp.util.make_position_params(0, server.encoding(buffer))
  params.width = window == -1 and vim.o.columns or vim.api.nvim_win_get_width(window)
  latest = latest + 1
  local own = latest
  server.request(buffer, "itype/goal", params, function(view)
    if own == latest then
      on_text(view and vim.split(vim.trim(view.text), "\n"))
    end
  end)
end

---@param lines string[]?
local function fill(lines)
  if lines and vim.fn.bufwinid(NAME) ~= -1 then
    local buffer = vim.fn.bufnr(NAME)
    vim.bo[buffer].modifiable = true
    vim.api.nvim_buf_set_lines(buffer, 0, -1, false, lines)
    vim.bo[buffer].modifiable = false
  end
end

local function follow_soon()
  latest = latest + 1
  local own = latest
  vim.defer_fn(function()
    if own == latest and vim.fn.bufwinid(NAME) ~= -1 and server.client(vim.api.nvim_get_current_buf()) then
      ask(fill)
    end
  end, SETTLE_MS)
end

local function create()
  local origin = vim.api.nvim_get_current_win()
  vim.cmd("botright split " .. NAME)
  vim.cmd("setlocal buftype=nofile bufhidden=wipe nobuflisted noswapfile nonumber norelativenumber signcolumn=no")
  vim.cmd("setlocal linebreak breakindent syntax=itype")
  vim.keymap.set("n", "q", "<Cmd>close<CR>", { buffer = true })
  vim.api.nvim_set_current_win(origin)
  local events = { "CursorMoved", "CursorMovedI", "TextChanged", "TextChangedI", "DiagnosticChanged" }
  local group = vim.api.nvim_create_augroup("itype_split", {})
  vim.api.nvim_create_autocmd(events, { group = group, pattern = "*.itype", callback = follow_soon })
end

function M.open()
  ask(function(lines)
    if not lines then
      return vim.notify("No question at the cursor")
    elseif vim.fn.bufwinid(NAME) == -1 then
      create()
    end
    fill(lines)
    vim.api.nvim_win_set_height(vim.fn.bufwinid(NAME), math.min(math.max(#lines, 12), math.floor(vim.o.lines / 2)))
  end)
end

return M
