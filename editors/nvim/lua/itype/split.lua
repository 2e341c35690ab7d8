-- The window that shows a derivation. There is one, and it leaves the cursor where it is.

local M = {}

local NAME = "itype://derivation"

---@return integer buffer
local function open()
  local origin = vim.api.nvim_get_current_win()
  vim.cmd("botright split " .. NAME)
  vim.cmd("setlocal buftype=nofile bufhidden=wipe nobuflisted noswapfile nowrap nonumber norelativenumber syntax=itype")
  vim.keymap.set("n", "q", "<Cmd>close<CR>", { buffer = true })
  local buffer = vim.api.nvim_get_current_buf()
  vim.api.nvim_set_current_win(origin)
  return buffer
end

---@param lines string[]
function M.show(lines)
  local buffer = vim.fn.bufwinid(NAME) == -1 and open() or vim.fn.bufnr(NAME)
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, lines)
  vim.bo[buffer].modifiable = false
  vim.api.nvim_win_set_height(vim.fn.bufwinid(buffer), math.min(#lines, math.floor(vim.o.lines / 2)))
end

return M
