if vim.lsp.enable and require("itype.options")().autostart then
  vim.lsp.enable("itype")
end
