-- What a user does with the plugin, against the real server.

local modern = vim.fn.has("nvim-0.11") == 1
local scenarios = {}

---@param name string
---@param run fun()
local function scenario(name, run)
  table.insert(scenarios, { name = name, run = run })
end

---@param what string
---@param condition fun(): any
local function eventually(what, condition)
  local function holds()
    return condition() and true or false
  end
  local text = "never " .. what .. ", in:\n"
  assert(vim.wait(60000, holds, 10), text .. table.concat(vim.fn.getline(1, "$"), "\n"))
end

local function assert_equal(actual, expected)
  assert(vim.deep_equal(actual, expected), vim.inspect(actual) .. " is not " .. vim.inspect(expected))
end

---@param text string
---@param part string
local function assert_contains(text, part)
  assert(text:find(part, 1, true), ("no %q in:\n%s"):format(part, text))
end

---@param code string
---@return table?
local function diagnostic(code)
  return vim.tbl_filter(function(found)
    return (found.code or found.user_data.lsp.code) == code
  end, vim.diagnostic.get(0))[1]
end

--- Edits a new file with these lines, and waits for a diagnostic with the code.
---@param lines string[]
---@param code string?
local function open(lines, code)
  local path = vim.fn.tempname() .. ".itype"
  vim.fn.writefile(lines, path)
  vim.cmd("silent edit " .. path)
  eventually("got " .. tostring(code), function()
    return not code or diagnostic(code)
  end)
end

---@param text string
local function go_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search("\\V" .. vim.fn.escape(text, "\\"), "cW") > 0, "no " .. text)
end

--- The text of another window, once there is one. It is then closed.
---@return string
local function other_window()
  eventually("opened a window", function()
    return #vim.api.nvim_tabpage_list_wins(0) == 2
  end)
  local window = vim.tbl_filter(function(window)
    return window ~= vim.api.nvim_get_current_win()
  end, vim.api.nvim_tabpage_list_wins(0))[1]
  local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false)
  vim.api.nvim_win_close(window, true)
  return table.concat(lines, "\n")
end

---@param text string
---@return string
local function hover(text)
  go_to(text)
  vim.cmd("normal K")
  return other_window()
end

---@param expected string
local function line_becomes(expected)
  eventually("wrote " .. expected, function()
    return vim.fn.getline(".") == expected
  end)
end

scenario("an example: the rank diagnostic, both hovers and the action", function()
  local example = vim.fn.readfile("examples/tour.itype")
  local added = { "#subtype p -> q & r <: p -> q", "goal mine : p & q -> q", "goal (p & q -> r) -> r" }
  open(vim.list_extend(example, added), "rank-violation")
  local violation = diagnostic("rank-violation")
  assert_contains(violation.message, "rank 3")
  assert_equal(vim.fn.getline(violation.lnum + 1):sub(violation.col + 1, violation.end_col), "&")

  assert_contains(hover("-> q & r <:"), "(p -> q) & (p -> r)")
  assert_contains(hover("<: p -> q"):lower(), "yes")

  go_to("mine")
  vim.ui.select = function(items, _, choose)
    choose(items[1], 1)
  end
  vim.lsp.buf.code_action()
  line_becomes("goal mine : p & q -> q = \\x. x")
end)

scenario("diagnostics follow typing, after wide characters", function()
  open({ "goal 𝛼 → 𝛼 = λ𝑥. 𝑥 -- 😀", "goal a -> a" }, "open-goal")
  go_to("𝑥 --")
  vim.cmd("normal! soops")
  eventually("saw the unknown name", function()
    local found = diagnostic("unknown-name")
    return found and vim.fn.getline(1):sub(found.col + 1, found.end_col) == "oops"
  end)
end)

scenario("jumping between holes, and solving one", function()
  open({ "-- why?", "goal (α → β → γ) → α → β → γ = λf x y. f ? ?" }, "open-goal")
  local first = vim.fn.getline(2):find("?", 1, true)
  for _, step in ipairs({ { "]h", first }, { "]h", first + 2 }, { "]h", first }, { "[h", first + 2 } }) do
    vim.cmd("normal " .. step[1])
    eventually("jumped to column " .. step[2], function()
      return vim.fn.line(".") == 2 and vim.fn.col(".") == step[2]
    end)
  end
  vim.cmd("ItypeSolve")
  line_becomes("goal (α → β → γ) → α → β → γ = λf x y. f ? y")
end)

scenario("the derivation opens in a split", function()
  open({ "goal (a -> b) -> a -> b" }, "open-goal")
  vim.cmd("ItypeDerivation")
  local shown = other_window()
  assert_contains(shown, "\\f x. f x")
  assert_contains(shown, "->E")
end)

scenario("a buffer with no name", function()
  vim.api.nvim_buf_set_lines(0, 0, -1, false, { "goal a -> a" })
  vim.cmd("setfiletype itype")
  eventually("got open-goal", function()
    return diagnostic("open-goal")
  end)
  vim.cmd("ItypeSolve")
  line_becomes("goal a -> a = \\x. x")
end)

scenario("highlighting and comments need no parser", function()
  open({ "goal g : a → Top = λlet'. ? -- why", "goal b --> begin = empty", "/* /* */ atom */ type T" })
  for text, group in pairs({
    ["goal"] = "itypeQuestion",
    ["g :"] = "itypeGoalName",
    ["→"] = "itypeOperator",
    ["Top"] = "itypeExtreme",
    ["λ"] = "itypeBinder",
    ["let'"] = "itypeName",
    ["?"] = "itypeHole",
    ["why"] = "itypeComment",
    ["-->"] = "itypeMistake",
    ["in ="] = "itypeName",
    ["empty"] = "itypeVerdict",
    ["atom"] = "itypeBlockComment",
    ["type"] = "itypeDeclaration",
  }) do
    go_to(text)
    local found = vim.fn.synIDattr(vim.fn.synID(vim.fn.line("."), vim.fn.col("."), 0), "name")
    assert_equal({ text, found }, { text, group })
  end
  assert_equal(vim.bo.commentstring, "-- %s")
end)

scenario(":checkhealth itype", function()
  vim.cmd("silent checkhealth itype")
  local report = table.concat(vim.fn.getline(1, "$"), "\n")
  assert_contains(report, vim.env.ITYPE)
  assert_contains(report, "The server is running")
  assert(not report:find("ERROR"), report)
end)

scenario(":help knows every command", function()
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder .. "/doc", "p")
  vim.fn.writefile(vim.fn.readfile("editors/nvim/doc/itype.txt"), folder .. "/doc/itype.txt")
  vim.cmd("helptags " .. folder .. "/doc")
  local tags = table.concat(vim.fn.readfile(folder .. "/doc/tags"), "\n")
  open({})
  local commands = vim.fn.getcompletion("Itype", "command")
  assert_equal(#commands, 8)
  for _, command in ipairs(commands) do
    assert_contains(tags, ":" .. command .. "\t")
  end
end)

if modern then
  scenario("answers appear as inlay hints", function()
    open({ "goal a -> a" }, "open-goal")
    eventually("showed the answer", function()
      return vim.inspect(vim.lsp.inlay_hint.get({ bufnr = 0 })):find("x. x", 1, true)
    end)
  end)
end

-- Last, because from here on the parser takes over the highlighting.
scenario("the tree-sitter parser loads, and the queries fit it", function()
  vim.opt.runtimepath:append(vim.env.ITYPE_PARSER)
  open({ "goal g : a -> Top = empty" })
  local query = (vim.treesitter.query.get or vim.treesitter.query.get_query)("itype", "highlights")
  local captures = {}
  for id, node in query:iter_captures(vim.treesitter.get_parser(0, "itype"):parse()[1]:root(), 0, 0, 1) do
    local _, from, _, to = node:range()
    captures[vim.fn.getline(1):sub(from + 1, to)] = query.captures[id]
  end
  assert_equal({ captures.goal, captures.g, captures.a }, { "keyword", "label", "type" })
  assert_equal({ captures.Top, captures.empty }, { "type.builtin", "constant.builtin" })
end)

return scenarios
