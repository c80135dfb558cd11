/** How busy one configured database was while a run read or wrote it. */
export interface DatabaseLoad {
  /** Its name in the settings. */
  database: string;
  /** The sources and sinks that use it. */
  streams: string[];
  /** Whether it sat at one of its limits. */
  isSaturated: boolean;
}
