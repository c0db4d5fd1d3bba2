/** workerd imports a .wasm file as its compiled module. */
declare module "*.wasm" {
  const module: WebAssembly.Module;
  export default module;
}

/** The build makes a script of a .wasm file: compressed with Brotli, in base64. */
declare module "*.wasm.br" {
  const text: string;
  export default text;
}
