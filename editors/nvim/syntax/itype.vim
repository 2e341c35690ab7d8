" Highlighting that needs neither a parser nor the server.

if exists('b:current_syntax')
  finish
endif

" A name starts after λ or Λ, so `\<` cannot tell where. Instead every name is matched whole.
let s:letter = '\%([λΛ]\@!\k\)'
syntax iskeyword @,48-57,_,',192-255

function s:words(group, words, ...) abort
  execute 'syntax match' a:group '/\%(' .. join(split(a:words), '\|') .. '\)' .. s:letter .. '\@!/' join(a:000)
endfunction

execute 'syntax match itypeName /' .. s:letter .. '\+/'
execute 'syntax match itypeDeclared /' .. s:letter .. '\+/ contained'
execute 'syntax match itypeGoalName /' .. s:letter .. '\+\ze\s*:=\@!/ contained'
call s:words('itypeDeclaration', 'system section type def option', 'nextgroup=itypeDeclared skipwhite')
call s:words('itypeDeclaration', 'import end atom assume')
call s:words('itypeQuestion', 'goal', 'nextgroup=itypeGoalName skipwhite')
call s:words('itypeBinder', 'let in for forall exists lambda fun')
call s:words('itypeExtreme', 'Top Bot Unit Void')

syntax match itypeQuestion /#[a-z_]\+/
syntax match itypeAttribute /@[a-z_]\+/
syntax match itypeNumber /\d\+\%(\.\d\+\)\=/
execute 'syntax match itypeHole /?' .. s:letter .. '*/'
syntax match itypeExtreme /[⊤⊥]/
syntax match itypeBinder /[\\λΛ∀∃]/
syntax match itypeOperator /\~>\|[⋆∗∈→⟶&∧∩≤⩽~∼⊢⊩⇒⇝↝×+∨¬↔⟷:*]\|<\=->\|\/\\\|\\\/\|<[:=]\||\{1,2}-\=/
syntax match itypeOperator /=>\|:\==/ nextgroup=itypeVerdict skipwhite
syntax match itypeVerdict /\%(yes\|no\|empty\|inhabited\|infinite\|untypable\|none\|always\|sometimes\|never\)\ze\s*\%($\|;\|--\|\/\*\)/ contained
" Only a line of a derivation starts with a number in brackets and ends in square ones.
syntax match itypeRule /\%(^\s*(\d\+).*\[\)\@200<=[^][[:space:],?]\+\ze[0-9, ]*\]\s*\%($\|--\)/
" These are names in the systems that do not reserve them.
syntax match itypeBinder /case\ze\s.*\sof\>\|of\ze\s\+|\=\s*in[lr]\>/
syntax region itypeString start=/"/ skip=/\\./ end=/"\|$/ contains=@Spell

syntax match itypeComment /--.*/ contains=@Spell
syntax match itypeDocComment /---.*/ contains=@Spell
syntax match itypeMistake /-->/
syntax region itypeBlockComment start=/\/\*/ end=/\*\// contains=itypeBlockComment,@Spell
syntax sync ccomment itypeBlockComment minlines=200

highlight default link itypeAttribute PreProc
highlight default link itypeBinder Keyword
highlight default link itypeBlockComment Comment
highlight default link itypeComment Comment
highlight default link itypeDeclaration Keyword
highlight default link itypeDeclared Identifier
highlight default link itypeDocComment SpecialComment
highlight default link itypeExtreme Type
highlight default link itypeGoalName Function
highlight default link itypeHole Todo
highlight default link itypeMistake Error
highlight default link itypeNumber Number
highlight default link itypeOperator Operator
highlight default link itypeQuestion Statement
highlight default link itypeRule Label
highlight default link itypeString String
highlight default link itypeVerdict Constant

let b:current_syntax = 'itype'
