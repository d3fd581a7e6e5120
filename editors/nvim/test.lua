-- Drives the server through Neovim's own client: nvim --headless -u simpl.lua -l test.lua

---@param what string
---@param holds fun(): boolean
local function await(what, holds)
  assert(vim.wait(20000, holds), what .. "\n" .. table.concat(vim.fn.getline(1, "$") --[[@as string[] ]], "\n"))
end

---@param count integer
local function await_errors(count)
  await(count .. " errors", function()
    return #vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR }) == count
  end)
end

---@param line string
local function await_line(line)
  await(line, function()
    return vim.fn.getline(1) == line
  end)
end

---@param extension string
---@param line string
local function open(extension, line)
  local path = vim.fn.tempname() .. "." .. extension
  vim.fn.writefile({ line .. "\r" }, path)
  vim.cmd.edit(path)
  await_errors(1)
end

---@param method vim.lsp.protocol.Method.ClientToServer.Request
---@param pattern string the cursor goes to its first match
---@return table
local function ask(method, pattern)
  vim.fn.cursor(1, 1)
  vim.fn.search(pattern, "c")
  local client = vim.lsp.get_clients({ bufnr = 0 })[1]
  local params = vim.lsp.util.make_position_params(0, client.offset_encoding)
  return assert(client:request_sync(method, params, 20000)).result
end

open("spl", "(* 🐪 *) let cell=ref 1 in cell+1 end")
assert(ask("textDocument/hover", "cell").contents.value:find("int ref"), "hover")
assert(ask("textDocument/definition", "cell+").range.start.character == #"(* 🐪 *) let ", "definition")
assert(ask("textDocument/completion", "ll+").items[1].label == "cell", "completion")
vim.lsp.buf.code_action({ apply = true })
await_line("(* 🐪 *) let cell=ref 1 in !cell+1 end")
await_errors(0)
vim.lsp.inlay_hint.enable()
await("a hint", function()
  local hint = vim.lsp.inlay_hint.get({ bufnr = 0 })[1]
  return hint ~= nil and hint.inlay_hint.label == ": int ref"
end)
ask("textDocument/hover", "cell")
vim.lsp.buf.rename("r")
await_line("(* 🐪 *) let r=ref 1 in !r+1 end")
vim.lsp.buf.format({ timeout_ms = 20000 })
await_line("(* 🐪 *) let r = ref 1 in !r + 1 end")

open("scm", "(define x (+ 1 2)")
open("mp5", "(def x 1))")
open("lam", "lam (x;")

local client, status = vim.lsp.get_clients()[1], nil
table.insert(client._on_exit_cbs, function(code)
  status = code
end)
client:stop()
await("the server's end", function()
  return status == 0
end)
