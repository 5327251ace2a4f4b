-- Starts `banc lsp` for `.ban` and `.bnet` files, with highlighting, hover (K), go to definition (gd),
-- references (gr), completion (CTRL-X CTRL-O) and the test on the cursor's line (:BancTest).
-- Copy this to ~/.config/nvim/plugin/.

---@type integer|nil
local client_id

local namespace = vim.api.nvim_create_namespace("banc")

--- The highlight group of each of the server's token types.
---@type table<string, string>
local groups = {
  comment = "Comment",
  keyword = "Keyword",
  number = "Number",
  string = "String",
  operator = "Operator",
  namespace = "Include",
  type = "Type",
  ["function"] = "Function",
  parameter = "Special",
  property = "Identifier",
  enumMember = "Constant",
}

--- The server gives five numbers for each token, and places each from the one before, in UTF-16 units.
---@param buffer integer
---@param data integer[]
---@param types string[]
local function paint(buffer, data, types)
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  local lines = vim.api.nvim_buf_get_lines(buffer, 0, -1, true)
  local line, start = 0, 0
  for at = 1, #data, 5 do
    start = data[at + 1] + (data[at] == 0 and start or 0)
    line = line + data[at]
    local group = groups[types[data[at + 3] + 1]]
    if group then
      local from = vim.str_byteindex(lines[line + 1], start, true)
      local to = vim.str_byteindex(lines[line + 1], start + data[at + 2], true)
      vim.api.nvim_buf_add_highlight(buffer, namespace, group, line, from, to)
    end
  end
end

--- Neovim does this itself from 0.9 on.
---@param client table
---@param buffer integer
local function highlight(client, buffer)
  local tick = vim.api.nvim_buf_get_changedtick(buffer)
  local document = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
  client.request("textDocument/semanticTokens/full", document, function(_, tokens)
    if tokens and vim.api.nvim_buf_is_loaded(buffer) and vim.api.nvim_buf_get_changedtick(buffer) == tick then
      paint(buffer, tokens.data, client.server_capabilities.semanticTokensProvider.legend.tokenTypes)
    end
  end, buffer)
end

---@param client table
---@param buffer integer
local function on_attach(client, buffer)
  vim.bo[buffer].omnifunc = "v:lua.vim.lsp.omnifunc"
  vim.keymap.set("n", "K", vim.lsp.buf.hover, { buffer = buffer })
  vim.keymap.set("n", "gd", vim.lsp.buf.definition, { buffer = buffer })
  vim.keymap.set("n", "gr", vim.lsp.buf.references, { buffer = buffer })
  vim.api.nvim_buf_create_user_command(buffer, "BancTest", function() vim.lsp.codelens.run() end, {})
  vim.lsp.codelens.refresh()
  vim.api.nvim_create_autocmd({ "TextChanged", "InsertLeave" }, {
    buffer = buffer,
    callback = function() vim.lsp.codelens.refresh() end,
  })
  if not vim.lsp.semantic_tokens then
    highlight(client, buffer)
    vim.api.nvim_create_autocmd({ "TextChanged", "TextChangedI" }, {
      buffer = buffer,
      callback = function() highlight(client, buffer) end,
    })
  end
end

local function attach()
  local is_bnet = vim.fn.expand("%:e") == "bnet"
  vim.bo.filetype = is_bnet and "bnet" or "ban"
  vim.bo.commentstring = is_bnet and "# %s" or "// %s"
  local config = { name = "banc", cmd = { "banc", "lsp" }, root_dir = vim.fn.getcwd(), on_attach = on_attach }
  if vim.lsp.start then
    vim.lsp.start(config)
  else
    -- Before Neovim 0.8.
    client_id = client_id or vim.lsp.start_client(config)
    vim.lsp.buf_attach_client(0, client_id)
  end
end

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, { pattern = { "*.ban", "*.bnet" }, callback = attach })
