// The goal panel's side in the webview: it connects the page to the extension.

import type { GoalView } from "../src/goal";
import type { Preferences } from "./derivation";
import { Page } from "./page";

const extension = acquireVsCodeApi<Preferences>();
const page = new Page(document.body, {
  tell: (message) => {
    extension.postMessage(message);
  },
  preferences: extension.getState() ?? { zoom: 1 },
  keep: (preferences) => extension.setState(preferences),
});

window.addEventListener("message", (event: MessageEvent<GoalView | null>) => {
  page.show(event.data);
});
page.show(null);
extension.postMessage({ type: "ready" });
