/** An engine's link to Spark. Only this much is loaded with the engine: the client follows with the first statement. */
import { TsqlError } from '../../planner/errors.js';
import type { Call, Execution } from '../execution.js';
import type { Session } from '../session.js';
import { RemoteCatalog } from './catalog.js';
import type { Cluster } from './cluster.js';
import { parseAddress, type Address } from './connect/address.js';
import { isClusterPath, isFileUrl } from './files/schemes.js';

export class Remote {
  readonly catalog = new RemoteCatalog();
  /** Those of `allowedPaths` that may be on this machine. */
  readonly localFolders?: readonly string[];
  readonly #address: Address;
  #cluster?: Cluster;

  constructor(
    url: string,
    private readonly allowedPaths?: readonly string[],
  ) {
    this.#address = parseAddress(url);
    this.localFolders = allowedPaths?.filter((path) => !isClusterPath(path) || isFileUrl(path));
  }

  async load(): Promise<void> {
    const { Cluster } = await import('./cluster.js');
    this.#cluster ??= new Cluster(this.#address, this.allowedPaths);
  }

  /** It must have been loaded. */
  begin(session: Session, call: Call): Execution {
    return this.#cluster!.begin(session, call);
  }

  refuseSingleFile(path: string): void {
    if (!isClusterPath(path)) return;
    throw new TsqlError('INVALID_PATH', {
      message: `Spark writes folders, so it cannot write '${path}' as one file.`,
      hint: 'Write a folder (on the command line, end its name with /), or give a path on this machine.',
    });
  }

  async close(): Promise<void> {
    await this.#cluster?.close();
  }
}
