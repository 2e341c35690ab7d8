// A list to choose from, by key, pointer or touch.

import { button, element } from "../../vscode/panel/element";

export interface Choice {
  label: string;
  choose: () => void;
}

export function showMenu(title: string, choices: Choice[], first = 0): void {
  const dialog = element("dialog", "menu", element("h2", "", title));
  const buttons = choices.map(({ label, choose }) =>
    button("", label, () => {
      dialog.close();
      choose();
    }),
  );
  dialog.ariaLabel = title;
  dialog.append(...buttons);
  dialog.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step !== undefined) {
      event.preventDefault();
      buttons.at((buttons.findIndex((it) => it === event.target) + step) % buttons.length)?.focus();
    }
  });
  // A click on the backdrop has the dialog as its target.
  dialog.addEventListener("click", ({ target }) => {
    if (target === dialog) {
      dialog.close();
    }
  });
  dialog.addEventListener("close", () => {
    dialog.remove();
  });
  document.body.append(dialog);
  dialog.showModal();
  buttons[first]?.focus();
}
