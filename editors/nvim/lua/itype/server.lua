-- Starts the server and talks to it. All that differs between Neovim 0.7 and 0.11 is here.

local options = require("itype.options")

local M = {}

local modern = vim.lsp.enable ~= nil

local CONTENT_MODIFIED = -32801

M.INSTALL = "Run `cargo install --locked --path server/cli` in the itype sources, or set `vim.g.itype.cmd`."

--- Neovim cannot find its way back from the address of a buffer that has no name.
---@param buffer integer
local function ensure_name(buffer)
  if vim.api.nvim_buf_get_name(buffer) == "" then
    vim.api.nvim_buf_set_name(buffer, ("untitled://buffer/%d.itype"):format(buffer))
  end
end

--- Puts the cursor at the start of a range, if that is in the current buffer.
---@param uri string
---@param range table
function M.go_to(uri, range)
  local buffer = vim.api.nvim_get_current_buf()
  if vim.uri_to_bufnr(uri) == buffer then
    local item = vim.lsp.util.locations_to_items({ { uri = uri, range = range } }, M.encoding(buffer))[1]
    vim.cmd("normal! m'")
    vim.api.nvim_win_set_cursor(0, { item.lnum, item.col - 1 })
  end
end

--- What the server may ask for after an edit, or from a lens.
M.commands = {
  ["itype.select"] = function(command)
    M.go_to(unpack(command.arguments))
  end,
  ["itype.listExercises"] = function()
    require("itype").exercises()
  end,
}

--- A terminal has one font, so only brackets can tell a hint from the text.
local function on_inlay_hints(err, hints, context)
  for _, hint in ipairs(hints or {}) do
    hint.label = "‹" .. hint.label .. "›"
  end
  return vim.lsp.handlers["textDocument/inlayHint"](err, hints, context)
end

--- The configuration of the client.
---@return table
function M.config()
  return {
    name = "itype",
    cmd = options().cmd,
    filetypes = { "itype" },
    root_dir = function(buffer, on_dir)
      local root = vim.fs.root(buffer, ".git")
      ensure_name(buffer)
      on_dir(root)
    end,
    init_options = options().settings,
    settings = { itype = options().settings },
    capabilities = {
      -- Every version can check that an edit is for the current text, but they don't say so.
      workspace = { workspaceEdit = { documentChanges = true } },
      experimental = { commands = vim.tbl_keys(M.commands) },
    },
    commands = M.commands,
    handlers = { ["textDocument/inlayHint"] = on_inlay_hints },
    on_attach = function(_, buffer)
      if modern then
        vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
      end
    end,
  }
end

--- From 0.11, has Neovim start the server for every .itype buffer.
function M.enable()
  if modern and options().autostart then
    vim.lsp.enable("itype")
  end
end

--- The command line that starts the server, wherever it was configured.
---@return string[]
function M.cmd()
  return (modern and vim.lsp.config.itype or M.config()).cmd
end

--- The running client, if any, of one buffer or of any.
---@param buffer integer?
---@return table?
function M.client(buffer)
  if modern then
    return vim.lsp.get_clients({ name = "itype", bufnr = buffer })[1]
  end
  for _, client in pairs(buffer and vim.lsp.buf_get_clients(buffer) or vim.lsp.get_active_clients()) do
    if client.name == "itype" then
      return client
    end
  end
end

---@type integer?
local legacy_client

local function attach_legacy()
  if not (legacy_client and vim.lsp.get_client_by_id(legacy_client)) then
    local config = M.config()
    config.capabilities = vim.tbl_deep_extend("force", vim.lsp.protocol.make_client_capabilities(), config.capabilities)
    config.root_dir = vim.fn.fnamemodify(vim.fn.bufname(), ":p:h")
    legacy_client = vim.lsp.start_client(config)
  end
  ensure_name(vim.api.nvim_get_current_buf())
  vim.lsp.buf_attach_client(0, legacy_client)
  vim.bo.omnifunc = "v:lua.require'itype.completion'.omnifunc"
  vim.bo.tagfunc = "v:lua.vim.lsp.tagfunc"
  vim.keymap.set("n", "K", vim.lsp.buf.hover, { buffer = true })
end

--- Sees to it that the current buffer gets a server, or that the user learns why not.
function M.on_buffer()
  local cmd = M.cmd()
  if type(cmd) == "table" and vim.fn.executable(cmd[1]) == 0 then
    vim.notify_once(("The itype server `%s` was not found. %s"):format(cmd[1], M.INSTALL), vim.log.levels.WARN)
  elseif not modern then
    attach_legacy()
  end
end

--- Asks the server about a buffer. A failure is shown to the user, and not passed on.
---@param buffer integer
---@param method string
---@param params table
---@param on_result fun(result: any)?
function M.request(buffer, method, params, on_result)
  local client = M.client(buffer)
  if not client then
    return vim.notify("No itype server is attached. See :checkhealth itype.", vim.log.levels.WARN)
  end
  local function handler(err, result)
    if err then
      -- An edit that overtakes the request for a goal brings another.
      if not (method == "itype/goal" and err.code == CONTENT_MODIFIED) then
        vim.notify("itype: " .. err.message, vim.log.levels.WARN)
      end
    elseif on_result then
      on_result(result)
    end
  end
  if modern then
    client:request(method, params, handler, buffer)
  else
    client.request(method, params, handler, buffer)
  end
end

--- What the columns of the server's positions count.
---@param buffer integer
---@return string
function M.encoding(buffer)
  local client = M.client(buffer)
  return client and client.offset_encoding or "utf-16"
end

return M
