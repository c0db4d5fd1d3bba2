/** A path with one character for each byte, since a name need not be UTF-8. */
export type Path = string;

export const bytesOf = (path: Path): Uint8Array => Uint8Array.from(path, (character) => character.charCodeAt(0));
export const pathOf = (bytes: Uint8Array): Path => Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
export const textOf = (path: Path): string => new TextDecoder().decode(bytesOf(path));

export const parentOf = (path: Path): Path => path.slice(0, path.lastIndexOf("/")) || "/";
export const childOf = (directory: Path, name: Path): Path => `${directory === "/" ? "" : directory}/${name}`;
