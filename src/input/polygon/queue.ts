// A first-in, first-out queue of triangles that holds each at most once.
import { withRoom } from "../growing.js";

export class TriangleQueue {
  private waiting = new Uint8Array(0);
  private current = new Int32Array(0);
  private later = new Int32Array(0);
  private position = 0;
  private currentCount = 0;
  private laterCount = 0;

  add(triangle: number): void {
    if (triangle >= this.waiting.length) this.waiting = withRoom(this.waiting, triangle + 1);
    if (this.waiting[triangle] === 1) return;
    this.waiting[triangle] = 1;
    if (this.laterCount === this.later.length) this.later = withRoom(this.later, this.laterCount + 1);
    this.later[this.laterCount++] = triangle;
  }

  /** −1 if the queue is empty. */
  take(): number {
    if (this.position === this.currentCount) {
      if (this.laterCount === 0) return -1;
      [this.current, this.later] = [this.later, this.current];
      this.currentCount = this.laterCount;
      this.position = this.laterCount = 0;
    }
    const triangle = this.current[this.position++];
    this.waiting[triangle] = 0;
    return triangle;
  }
}
