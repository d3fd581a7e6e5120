-- simpl for Neovim 0.11 or later. Copy this file into ~/.config/nvim/plugin/.

vim.filetype.add({ extension = { spl = "simpl", mp5 = "scheme", lam = "calculus" } })
vim.lsp.config("simpl", { cmd = { "simpl", "lsp" }, filetypes = { "simpl", "scheme", "calculus" } })
vim.lsp.enable("simpl")

vim.api.nvim_create_autocmd("FileType", {
  pattern = { "simpl", "calculus" },
  command = "setlocal syntax=sml commentstring=(*\\ %s\\ *) shiftwidth=2 expandtab",
})
