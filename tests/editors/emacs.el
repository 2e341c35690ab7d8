;;; emacs.el --- The lines for Emacs in docs/editors.md, against the real server -*- lexical-binding: t -*-

(require 'ert)
(require 'eglot)

(with-temp-buffer
  (insert-file-contents "docs/editors.md")
  (re-search-forward "^```elisp\n\\([^`]*\\)```")
  (eval (read (concat "(progn " (match-string 1) ")")) t))

(defun itype-test-eventually (condition)
  "Wait until CONDITION gives something, and return that."
  (with-timeout (60 (ert-fail "Waited in vain"))
    (while (not (funcall condition))
      (accept-process-output nil 0.05))
    (funcall condition)))

(ert-deftest itype-diagnostic-hover-and-action ()
  (let ((file (expand-file-name "week1.itype" (getenv "HOME")))
        (coding-system-for-write 'utf-8)
        (eglot-sync-connect 60))
    (write-region "goal 𝛼 ∧ β → β\ngoal 𝛼 → 𝛼 = oops\n" nil file)
    (find-file file)
    (should (eq major-mode 'itype-mode))
    (run-hooks 'post-command-hook)
    (let ((server (itype-test-eventually #'eglot-current-server)))
      (itype-test-eventually (lambda () (flymake-start) (= (length (flymake-diagnostics)) 2)))
      (search-forward "oops")
      (let ((found (car (flymake-diagnostics (match-beginning 0)))))
        (should (equal (buffer-substring (flymake-diagnostic-beg found) (flymake-diagnostic-end found)) "oops")))

      (goto-char (point-min))
      (let ((hover (jsonrpc-request server :textDocument/hover (eglot--TextDocumentPositionParams) :timeout 60)))
        (should (string-search "λx. x" (plist-get (plist-get hover :contents) :value))))

      (cl-letf (((symbol-function 'completing-read) (lambda (_prompt choices &rest _) (caar choices)))
                ((symbol-function 'y-or-n-p) #'always)
                (last-nonmenu-event ?\r))
        (call-interactively #'eglot-code-actions)
        (itype-test-eventually (lambda () (string-prefix-p "goal 𝛼 ∧ β → β = λx. x\n" (buffer-string)))))
      (eglot-shutdown server))))
