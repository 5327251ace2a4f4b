-- Drives the server from Neovim's own client: open, break, fix, rename across files.

local function wait_for(what, condition)
  assert(vim.wait(20000, condition, 10), "timed out waiting for " .. what)
end

local function request(method, params)
  local replies = assert(vim.lsp.buf_request_sync(0, method, params, 20000))
  local _, reply = next(replies)
  return assert(reply.result, method .. " gave nothing")
end

local function move_to(pattern)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(pattern) > 0, "no " .. pattern)
end

-- The highlight group of the last use of a word.
local function group_at(word)
  vim.fn.cursor(1, 1)
  local line, column = unpack(vim.fn.searchpos("\\<" .. word .. "\\>", "bw"))
  if vim.lsp.semantic_tokens then
    local token = (vim.lsp.semantic_tokens.get_at_pos(0, line - 1, column - 1) or {})[1]
    return token and ({ keyword = "Keyword", property = "Identifier" })[token.type]
  end
  local at = { line - 1, column - 1 }
  local mark = vim.api.nvim_buf_get_extmarks(0, vim.api.nvim_create_namespace("banc"), at, at, { details = true })[1]
  return mark and mark[4].hl_group
end

local function run()
  vim.cmd("edit examples/signalling/cell.ban")
  wait_for("the server", function()
    local _, client = next(vim.lsp.buf_get_clients(0))
    return client and client.initialized
  end)

  wait_for("highlighting", function()
    return group_at("network") == "Keyword" and group_at("divide") == "Identifier"
  end)
  move_to("divide' =")
  vim.cmd("normal K")
  wait_for("the hover", function() return #vim.api.nvim_list_wins() == 2 end)
  vim.api.nvim_win_close(vim.api.nvim_list_wins()[2], true)
  assert(vim.bo.omnifunc == "v:lua.vim.lsp.omnifunc", "completion is not set up")

  local line = vim.fn.line(".") - 1
  vim.api.nvim_buf_set_lines(0, line, line, true, { "    `κ😀`' = stres;" })
  wait_for("an error", function() return #vim.diagnostic.get(0) == 1 end)
  local found = vim.diagnostic.get(0)[1]
  assert(vim.fn.getline(line + 1):sub(found.col + 1, found.end_col) == "stres", "the error is misplaced")

  move_to("stres;")
  local params = vim.lsp.util.make_range_params()
  params.context = { diagnostics = {} }
  vim.lsp.util.apply_workspace_edit(request("textDocument/codeAction", params)[1].edit, "utf-16")
  wait_for("the fix", function() return #vim.diagnostic.get(0) == 0 end)

  move_to("active")
  params = vim.lsp.util.make_position_params()
  params.newName = "phosphorylated"
  vim.lsp.util.apply_workspace_edit(request("textDocument/rename", params), "utf-16")
  vim.cmd("wall")
end

local ok, message = pcall(run)
io.stderr:write(ok and "" or tostring(message))
vim.cmd(ok and "qall!" or "cquit!")
