---@class itype.Options
---@field cmd string[] the server's command line
---@field settings table the server's settings
---@field autostart boolean
---@field mappings boolean

---@type itype.Options
local defaults = { cmd = { "itype", "lsp" }, settings = { typingPause = 700 }, autostart = true, mappings = true }

--- The user's `vim.g.itype`, over the defaults.
---@return itype.Options
return function()
  local options = vim.tbl_extend("force", defaults, vim.g.itype or {})
  options.settings = vim.tbl_extend("force", defaults.settings, options.settings)
  return options
end
