// The module that build/embedded.js makes from assembly/.
declare module 'embedded:kernels' {
  export const base64: string;
}
