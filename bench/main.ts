// Usage: npm run bench -- NAME [arguments]. Each benchmark is a script in this folder.
import { dispatch } from './support/dispatch.js';

await dispatch(new URL('.', import.meta.url), 'npm run bench --');
