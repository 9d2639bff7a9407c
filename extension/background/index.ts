/** Each module adds its listeners as it loads, which the browser needs in order to wake the background for them. */
import './page-ports.js';
import './ui-calls.js';
