-- Installs the plugin into a second Neovim in the ways that people do, and types there key by key.

local modern = vim.fn.has("nvim-0.11") == 1
local PLUGIN = vim.fn.fnamemodify("editors/nvim", ":p:h")
local CMD = ("{ %q, 'lsp' }"):format(vim.env.ITYPE)
local BY_HAND = ("vim.opt.runtimepath:append(%q) require('itype').setup({ cmd = %s })"):format(PLUGIN, CMD)

local scenarios = {}

---@class Child
---@field channel integer
local Child = {}

---@param code string
---@return any
function Child:lua(code)
  return vim.rpcrequest(self.channel, "nvim_exec_lua", code, {})
end

---@param expression string Lua that must come to be true there
function Child:reaches(expression)
  local function holds()
    return self:lua(("return (%s) and true or false"):format(expression))
  end
  assert(vim.wait(60000, holds, 20), ("never %s, in:\n%s"):format(expression, self:lua("return SHOWN()")))
end

--- Presses each key by itself. A special one is written as in `<Esc>`.
---@param keys string
function Child:type(keys)
  while keys ~= "" do
    local key = keys:match("^<%u[%w-]*>") or vim.fn.strcharpart(keys, 0, 1)
    vim.rpcrequest(self.channel, "nvim_input", key == "<" and "<lt>" or key)
    vim.wait(15)
    keys = keys:sub(#key + 1)
  end
end

---@param text string what some window must come to show
function Child:shows(text)
  self:reaches(("SHOWN():find(%q, 1, true)"):format(text))
end

local HELPERS = [[
function SHOWN()
  local texts = vim.tbl_map(function(window)
    return table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false), "\n")
  end, vim.api.nvim_list_wins())
  return table.concat(texts, "\n") .. "\n"
end
]]

--- A scenario in a Neovim that has `init` as its init.lua, and has opened a file with `lines`.
---@param name string
---@param init string|fun(home: string): string
---@param lines string[]
---@param run fun(child: Child)
local function scenario(name, init, lines, run)
  local function in_child()
    local home = vim.fn.tempname()
    vim.fn.mkdir(home .. "/nvim", "p")
    local start = "vim.g.maplocalleader = ',' vim.o.shortmess = vim.o.shortmess .. 'Fc' vim.o.cmdheight = 4\n"
    local text = start .. HELPERS .. (type(init) == "function" and init(home) or init)
    vim.fn.writefile(vim.split(text, "\n"), home .. "/nvim/init.lua")
    vim.fn.writefile(lines, home .. "/a.itype")
    local command = { vim.v.progpath, "--embed", "--headless", "-n", "-i", "NONE", home .. "/a.itype" }
    local channel = vim.fn.jobstart(command, { rpc = true, env = { XDG_CONFIG_HOME = home } })
    local child = setmetatable({ channel = channel }, { __index = Child })
    local ok, fault = pcall(function()
      child:reaches("vim.bo.filetype == 'itype' and #vim.diagnostic.get(0) > 0")
      run(child)
    end)
    vim.fn.jobstop(channel)
    assert(ok, fault)
  end
  table.insert(scenarios, { name = name, run = in_child })
end

---@param child Child
local function solves(child)
  child:type(",s")
  child:shows("goal a -> a = \\x. x")
end

local OPTIONS = ("vim.g.itype = { cmd = %s }\n"):format(CMD)

scenario("installed by hand", BY_HAND, { "goal a -> a" }, solves)

scenario("installed as a package, from a copy", function(home)
  vim.fn.mkdir(home .. "/nvim/pack/itype/start", "p")
  vim.fn.system({ "cp", "-r", PLUGIN, home .. "/nvim/pack/itype/start/itype" })
  return OPTIONS
end, { "goal a -> a" }, function(child)
  child:reaches("vim.fn.filereadable(vim.api.nvim_get_runtime_file('queries/itype/highlights.scm', false)[1]) == 1")
  solves(child)
end)

-- vim-plug puts the folder on the runtime path, and leaves the rest to Neovim.
local AS_VIM_PLUG = OPTIONS .. ("vim.opt.runtimepath:prepend(%q)"):format(PLUGIN)
scenario("installed as vim-plug does", AS_VIM_PLUG, { "goal a -> a" }, solves)

-- lazy.nvim resets the runtime path, loads plugins itself, and then passes `opts` to `setup`.
local AS_LAZY = [[
vim.o.loadplugins = false
vim.opt.runtimepath = { %q, vim.env.VIMRUNTIME }
vim.cmd("runtime plugin/itype.lua")
require("itype").setup({ cmd = %s })
]]
scenario("installed as lazy.nvim does", AS_LAZY:format(PLUGIN, CMD), { "goal a -> a" }, solves)

local LATE = ("vim.o.loadplugins = false vim.defer_fn(function() %s end, 100)"):format(BY_HAND)
scenario("loaded after the file is open", LATE, { "goal a -> a" }, function(child)
  solves(child)
  child:type(":edit! %:h/later.itype<CR>")
  child:reaches("vim.fn.expand('%:t') == 'later.itype' and vim.bo.filetype == 'itype'")
end)

scenario("omni-completion inserts what was begun", BY_HAND, { "goal a -> a" }, function(child)
  for _, case in ipairs({ { "\\alpha", "α" }, { "\\l", "λ" }, { "\\b", "β" }, { "#su", "#subtype" } }) do
    child:type("o" .. case[1] .. "<C-X><C-O>")
    child:reaches(("vim.startswith(vim.fn.getline('.'), %q)"):format(case[2]))
    child:type("<C-E><Esc>dd")
  end
end)

scenario("the split shows the context while a term is typed", BY_HAND, { "goal a -> a" }, function(child)
  child:type(",d")
  child:shows("Needed")
  child:type("ogoal (b -> c) -> (a -> b) -> a -> c = \\f g x. ")
  child:shows("g : a -> b\n  x : a\n  |- c")
  child:type("f (g ")
  child:shows("x : a\n  |- a\n")
  child:type("x)<Esc>")
  child:shows("goal (correct)")
end)

scenario("refining leaves the cursor on the first new hole", BY_HAND, { "goal (a -> b) -> a -> b" }, function(child)
  child:type(",r")
  child:reaches("vim.fn.getline('.'):sub(vim.fn.col('.')) == '?'")
  child:shows("= \\f")
end)

scenario("solving a wrong answer offers the correction", BY_HAND, { "#subtype a & b <: a = no" }, function(child)
  child:lua("vim.ui.select = function(items, _, choose) OFFERED, CHOOSE = items[1], choose end")
  child:type(",s")
  child:reaches("OFFERED and OFFERED.title == 'Replace the answer by yes'")
  child:shows("= no")
  child:lua("CHOOSE(OFFERED)")
  child:shows("= yes")
end)

local SHEET = { "option assist = check", "@exercise one goal a -> b = ?", "@exercise two goal a -> a = \\x. oops" }

scenario("the exercises of a sheet, with how each stands", BY_HAND, SHEET, function(child)
  child:type("2G$sempty<Esc>,e")
  child:shows("answered  one: goal a -> b")
  child:reaches("vim.w.quickfix_title == '1 of 2 answered'")
  child:type("j<CR>")
  child:reaches("vim.bo.filetype == 'itype' and vim.fn.line('.') == 3")
end)

if modern then
  scenario("inlay hints stand apart from the text", BY_HAND, { "goal a -> a" }, function(child)
    child:reaches([[vim.inspect(vim.lsp.inlay_hint.get({ bufnr = 0 })):find("‹= .*x›")]])
  end)
end

return scenarios
