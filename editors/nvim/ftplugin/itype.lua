local commands = require("itype")
local options = require("itype.options")()

vim.bo.commentstring = "-- %s"
vim.bo.comments = "s1:/*,mb:*,ex:*/,:---,:--"
vim.opt_local.iskeyword:append("'")
local undo = { "setlocal commentstring< comments< iskeyword<" }

for _, command in ipairs({
  { name = "ItypeSolve", key = "<LocalLeader>s", run = commands.solve, desc = "Answer the question at the cursor" },
  { name = "ItypeRefine", key = "<LocalLeader>r", run = commands.refine, desc = "Take one step at the hole" },
  { name = "ItypeExercises", key = "<LocalLeader>e", run = commands.exercises, desc = "List the exercises" },
  { name = "ItypeDerivation", key = "<LocalLeader>d", run = commands.derivation, desc = "Show the derivation" },
  { name = "ItypeNextHole", key = "]h", run = commands.next_hole, desc = "Go to the next hole" },
  { name = "ItypePreviousHole", key = "[h", run = commands.previous_hole, desc = "Go to the previous hole" },
  { name = "ItypeStop", run = commands.stop, desc = "Stop searching" },
  { name = "ItypeResume", run = commands.resume, desc = "Resume searching" },
}) do
  vim.api.nvim_buf_create_user_command(0, command.name, command.run, { desc = command.desc })
  table.insert(undo, "silent! delcommand -buffer " .. command.name)
  if command.key and options.mappings then
    vim.keymap.set("n", command.key, command.run, { buffer = true, desc = command.desc })
    table.insert(undo, ("execute 'silent! nunmap <buffer> %s'"):format(command.key))
  end
end
vim.b.undo_ftplugin = table.concat(undo, " | ")

if vim.treesitter.start and #vim.api.nvim_get_runtime_file("parser/itype.*", false) > 0 then
  vim.treesitter.start()
end

if options.autostart then
  require("itype.server").on_buffer()
end
