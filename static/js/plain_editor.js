import { Editor } from "./editing.js";

new Editor().run();
