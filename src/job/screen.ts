/** Where an edge shows progress. */
export interface Screen {
  print(text: string): void;
  openGroup(title: string): void;
  closeGroup(): void;
}

/** Shows one script's log: `live`, or whole at its end when scripts run side by side. */
export function showScript(screen: Screen, path: string, live: boolean) {
  if (live) screen.openGroup(path);
  return {
    print: (text: string): void => {
      if (live) screen.print(text);
    },
    finish: (log: string, ending: string): void => {
      if (!live) screen.openGroup(path);
      if (!live && log) screen.print(log);
      screen.closeGroup();
      // Outside the group, so that it shows without a click.
      screen.print(ending);
    },
  };
}
