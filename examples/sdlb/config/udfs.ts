import type { Engine } from 'tsql-engine';

const EARTH_RADIUS_KM = 6371;

const radians = (degrees: number): number => (degrees * Math.PI) / 180;
const haversine = (degrees: number): number => Math.sin(radians(degrees) / 2) ** 2;

function distanceKm(latitudeA: number, longitudeA: number, latitudeB: number, longitudeB: number): number {
  const narrowing = Math.cos(radians(latitudeA)) * Math.cos(radians(latitudeB));
  const angle = haversine(latitudeB - latitudeA) + narrowing * haversine(longitudeB - longitudeA);
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(angle));
}

export default function registerUdfs(engine: Engine): void {
  engine.udf('distance_km', distanceKm, { returns: 'double' });
}
