-- Starts `banc lsp` for `.ban` files. Copy this to ~/.config/nvim/plugin/.

---@type integer|nil
local client

local function attach()
  vim.bo.filetype = "ban"
  vim.bo.commentstring = "// %s"
  local config = { name = "banc", cmd = { "banc", "lsp" }, root_dir = vim.fn.getcwd() }
  if vim.lsp.start then
    vim.lsp.start(config)
  else
    -- Before Neovim 0.8.
    client = client or vim.lsp.start_client(config)
    vim.lsp.buf_attach_client(0, client)
  end
end

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, { pattern = "*.ban", callback = attach })
