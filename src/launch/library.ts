import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { hasScript, runScript } from './script.js';

/** Undefined in an application that was bundled without the script. */
export function libraryFromScript(): unknown {
  // Bundlers that emit CommonJS leave `import.meta` empty.
  const folder = import.meta.url?.startsWith('file:') && dirname(fileURLToPath(import.meta.url));
  return folder && hasScript(folder) ? runScript(folder, () => import('apache-arrow')).library() : undefined;
}
