-- The commands of an .itype buffer.

local server = require("itype.server")

local M = {}

---@return integer buffer
---@return table params the buffer's address and the cursor's position, as the server wants them
local function here()
  local buffer = vim.api.nvim_get_current_buf()
  return buffer, vim.lsp.util.make_position_params(0, server.encoding(buffer))
end

--- Sets the options, and sees to it that .itype files get the plugin, however late it was loaded.
---@param options itype.Options?
function M.setup(options)
  vim.g.itype = vim.tbl_extend("force", vim.g.itype or { mappings = true }, options or {})
  if vim.lsp.enable and options and next(options) then
    -- Neovim may have read the configuration already.
    local config = server.config()
    vim.lsp.config("itype", { cmd = config.cmd, init_options = config.init_options, settings = config.settings })
  end
  local group = vim.api.nvim_create_augroup("itype", {})
  local detection = { group = group, pattern = "*.itype", command = "setfiletype itype" }
  vim.api.nvim_create_autocmd({ "BufNewFile", "BufRead" }, detection)
  server.enable()
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buffer) and vim.endswith(vim.api.nvim_buf_get_name(buffer), ".itype") then
      vim.api.nvim_buf_call(buffer, function()
        vim.bo.filetype = "itype"
      end)
    end
  end
end

--- Runs a code action of one of `kinds` at the cursor. The user chooses it, unless `is_plain` says
--- that the first will do.
---@param kinds string[]
---@param is_plain fun(actions: table[]): boolean
---@param nothing string what to say if there is none
local function act(kinds, is_plain, nothing)
  local buffer, at = here()
  local tick = vim.api.nvim_buf_get_changedtick(buffer)
  local function apply(action)
    if vim.api.nvim_buf_get_changedtick(buffer) == tick then
      vim.lsp.util.apply_workspace_edit(action.edit, server.encoding(buffer))
      if action.command then
        server.commands[action.command.command](action.command)
      end
    end
  end
  local function run(action)
    if action and action.edit then
      apply(action)
    elseif action then
      server.request(buffer, "codeAction/resolve", action, apply)
    end
  end
  server.request(buffer, "textDocument/codeAction", {
    textDocument = at.textDocument,
    range = { start = at.position, ["end"] = at.position },
    context = { diagnostics = {}, only = kinds },
  }, function(actions)
    if not actions or #actions == 0 then
      vim.notify(nothing)
    elseif is_plain(actions) then
      run(actions[1])
    else
      vim.ui.select(actions, {
        prompt = "itype",
        format_item = function(action)
          return action.title
        end,
      }, run)
    end
  end)
end

--- Writes the answer of the question at the cursor, or fills the hole there. A wrong answer is the
--- user's own work, so its correction is only offered.
function M.solve()
  act({ "quickfix.itype.solve", "quickfix.itype.correct-answer" }, function(actions)
    return actions[1].kind == "quickfix.itype.solve"
  end, "itype has no answer to write here")
end

--- Takes one step at the hole under the cursor, and goes to the first hole that this leaves.
function M.refine()
  act({ "quickfix.itype.refine" }, function(actions)
    return #actions == 1
  end, "itype has no step to take here")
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
    server.go_to(at.textDocument.uri, choices[forward and 1 or #choices])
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
  require("itype.split").open()
end

--- Lists the exercises of the sheet in the location list.
function M.exercises()
  local buffer, at = here()
  server.request(buffer, "itype/exercises", { textDocument = at.textDocument }, function(exercises)
    if not exercises or #exercises == 0 then
      return vim.notify("No exercises in this file")
    end
    local items, answered = {}, 0
    for number, exercise in ipairs(exercises) do
      local place = { uri = at.textDocument.uri, range = exercise.answer }
      items[number] = vim.lsp.util.locations_to_items({ place }, server.encoding(buffer))[1]
      items[number].text = ("%-9s %s: %s"):format(exercise.status, exercise.name, exercise.statement)
      answered = answered + (exercise.answered and 1 or 0)
    end
    vim.fn.setloclist(0, {}, " ", { title = ("%d of %d answered"):format(answered, #exercises), items = items })
    vim.cmd("lopen")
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
