autocmd BufNewFile,BufRead *.itype setfiletype itype
