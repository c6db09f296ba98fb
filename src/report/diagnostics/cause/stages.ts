/** Follows dpkg-buildpackage and rpmbuild. They stop at a stage that fails, so each new one vouches for those before. */
export class Stages {
  /** A stage has begun and has not ended. */
  isUnfinished = false;
  /** A CI job has begun and has not passed. */
  isInJob = false;
  private builder: "dpkg" | "rpm" | undefined;

  /**
   * Takes a line that starts, advances or finishes a package. `level` is that of the outermost make to have failed
   * so far, if anything has. Says whether all errors before the line were tolerated.
   */
  vouches(role: "started" | "advanced" | "finished", text: string, level: number | undefined): boolean {
    const { builder } = this;
    // The outermost make is the one that runs debhelper: after its failure, these are the steps of another build.
    if (role === "advanced") return builder === "dpkg" && level !== 0;
    // rpmbuild ends each stage so, but any traced script may.
    const isStageEnd = text.startsWith("+ ");
    if (isStageEnd && builder !== "rpm") return false;
    this.isUnfinished = role === "started";
    if (role === "started") this.builder = text.startsWith("dpkg") ? "dpkg" : "rpm";
    else if (!isStageEnd) this.builder = undefined;
    // A package that gets started shows that its dependencies were installed, but takes back no failure.
    return builder !== undefined || (role === "started" && level === undefined);
  }
}
