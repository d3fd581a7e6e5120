// Finds the simpl command, never by way of the opened folder: that may be a stranger's.

import { accessSync, constants, statSync } from "node:fs";
import path from "node:path";

/** Where the command may be, in order. Given a bare name, Windows would look in the current folder first. */
export function candidates(setting: string, searchPath: string, platform: NodeJS.Platform): string[] {
  const isWindows = platform === "win32";
  const { basename, delimiter, isAbsolute, join, parse } = isWindows ? path.win32 : path.posix;
  // On Windows, `\bin` starts from the current folder's drive.
  const isWhole = (place: string): boolean => isAbsolute(place) && (!isWindows || parse(place).root.length > 1);
  const file = isWindows && !/\.(exe|com)$/i.test(setting) ? `${setting}.exe` : setting;
  if (basename(file) !== file) {
    return [file].filter(isWhole);
  }
  const folders = searchPath.split(delimiter).map((folder) => (isWindows ? folder.replaceAll('"', "") : folder));
  return folders.filter(isWhole).map((folder) => join(folder, file));
}

export function locate(setting: string): string | undefined {
  return candidates(setting, process.env.PATH ?? "", process.platform).find(isProgram);
}

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
