/** Runs before each test file, so that it gets its own copy of the helpers, with their folders, engines and hooks. */
import { vi } from 'vitest';

vi.resetModules();
